import { attempt } from '../guards/diagnostics.js';
import { isSuccess, isWebPage, type Answer } from './answer.js';

/** Says, for a person, why an answer was no acknowledgement. */
export function describeAnswer(answer: Answer): string {
  const { status, text, redirected, failure } = answer;
  if (!status) return whyUnreachable(failure);
  if (isSuccess(answer) && isWebPage(answer)) return 'it answered with a web page';
  if (redirected) return 'it redirected the request';
  if (status >= 300 && status < 400) return `status ${status}, a redirect; give the URL that it leads to`;
  return showRefusal(status, text);
}

/** `fetch` says only that it failed, and keeps the reason in its cause. */
export function whyUnreachable(thrown: unknown): string {
  const { message, code, cause } = Object(thrown) as Error & { code?: string; cause?: unknown };
  return cause ? whyUnreachable(cause) : message || code || (attempt(() => String(thrown)) ?? 'no answer');
}

/** A status, with the reason that our collector gives for it. The reason keeps its JSON escapes. */
export function showRefusal(status: number, body: string): string {
  const reason = /^\{"error":"(.*)"\}$/.exec(body)?.[1];
  return `status ${status}${reason ? `, ${reason.replaceAll('\\"', '"')}` : ''}`;
}

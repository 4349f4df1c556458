// Posts lines to a collector. Every sender that can wait for an answer does it through here.
import { createTimer } from '../guards/timer.js';
import { retryAfterMs, type Answer } from './answer.js';
import { isPromise, type Endpoint, type Outgoing } from './endpoint.js';

/** A runtime's means of making one request. It gives as much of a `Response` as delivery reads. */
export type Carrier = (
  request: Outgoing,
  signal: AbortSignal,
) => Promise<{
  status: number;
  redirected?: boolean;
  headers: Pick<Headers, 'get'>;
  text(): Promise<string>;
}>;

/** Short enough that the records of a hung request still arrive within 20 s. */
export const REQUEST_TIMEOUT_MS = 10_000;

/** Never rejects. The request starts in the caller's tick, unless its headers must be waited for. */
export async function post(carry: Carrier, endpoint: Endpoint, lines: string[]): Promise<Answer> {
  // Safari 15 has no `AbortSignal.timeout`.
  const controller = new AbortController();
  const timer = createTimer(() => controller.abort());

  async function exchange(): Promise<Answer> {
    const request = endpoint.request(lines);
    const outgoing = isPromise(request) ? await request : request;
    if (controller.signal.aborted) throw new Error('the headers came too late');
    const response = await carry(outgoing, controller.signal);
    const { status, redirected, headers } = response;
    return { status, redirected, retryAfterMs: retryAfterMs(headers), text: await response.text() };
  }

  timer.start(REQUEST_TIMEOUT_MS);
  const answer = await new Promise<Answer>((resolve) => {
    const fail = (failure: unknown): void => resolve({ status: 0, text: '', failure });
    // The app's `headers` function, or its wrapper of `fetch`, may never settle.
    controller.signal.addEventListener('abort', () => fail('the request timed out'));
    exchange().then(resolve, fail);
  });
  timer.stop();
  return answer;
}

/**
 * What `fetch` takes for a request. A redirect is followed only if the app has set no header: `fetch` would
 * pass most headers on to wherever it leads, and they may hold a token.
 */
export function fetchOptions({ headers, body }: Outgoing): RequestInit {
  const hasOwnHeaders = Object.keys(headers).some((name) => name !== 'content-type');
  return { method: 'POST', headers, body, redirect: hasOwnHeaders ? 'manual' : 'follow' };
}

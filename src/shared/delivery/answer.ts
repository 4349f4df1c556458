// Reads a collector's answer, and decides what it means for the lines that were sent.
import { attempt } from '../guards/diagnostics.js';
import type { Acknowledgement, Rejection } from '../wire/batch.js';

/** What came back from one request. */
export interface Answer {
  /** 0 if nothing answered. */
  status: number;
  text: string;
  /** Whether it came from the end of a redirect. */
  redirected?: boolean;
  retryAfterMs?: number;
  /** Why nothing answered. */
  failure?: unknown;
}

/** What to do with the lines of a request. */
export type Verdict =
  /** Delete them. Those in `rejected` were invalid, and the rest are safe. */
  | { kind: 'stored'; rejected: Rejection[]; duplicates: number }
  /** Send them again at once, in smaller requests. */
  | { kind: 'split' }
  /** Give them up, since asking again would get the same answer. */
  | { kind: 'refused'; reason: 'rejected' | 'tooLarge' }
  /** Keep them, and try again after a backoff that begins once `afterMs` has passed. */
  | { kind: 'later'; afterMs: number; isUnanswered: boolean };

/** A mistaken header, or a date read by a wrong clock, must not stop delivery for good. */
const MAX_RETRY_AFTER_MS = 600_000;
const WEB_PAGE = /^\s*<(!|html|head)/i;

export const isSuccess = ({ status }: Answer): boolean => status >= 200 && status < 300;

/** A captive portal or an app's fallback route says 200 to anything. Only its body gives it away. */
export const isWebPage = ({ text }: Answer): boolean => WEB_PAGE.test(text);

export function verdictOf(answer: Answer, lineCount: number): Verdict {
  const { status, text, redirected, retryAfterMs = 0 } = answer;
  const later: Verdict = { kind: 'later', afterMs: retryAfterMs, isUnanswered: !status };
  const { accepted, duplicates, rejected } = Object(attempt(() => JSON.parse(text))) as Acknowledgement;

  if (status === 413 && lineCount > 1) return { kind: 'split' };
  // A redirect may have dropped the body, or led to a sign-in route that answers whatever it is sent. Only the
  // collector's own acknowledgement shows that the lines reached it.
  if (redirected && !(typeof accepted === 'number' && Array.isArray(rejected))) return later;
  if (status === 413) return { kind: 'refused', reason: 'tooLarge' };
  if (status === 400 || status === 422) return { kind: 'refused', reason: 'rejected' };
  if (!isSuccess(answer) || isWebPage(answer)) return later;
  // Other receivers say no more than 2xx.
  return {
    kind: 'stored',
    rejected: Array.isArray(rejected) ? rejected : [],
    duplicates: Number(duplicates) || 0,
  };
}

/** `Retry-After` is seconds or a date. A date is read by the answer's own clock, where that can be seen. */
export function retryAfterMs(headers: Pick<Headers, 'get'>): number {
  const value = headers.get('retry-after') ?? '0';
  const seconds = Number(value);
  const now = Date.parse(headers.get('date') ?? '') || Date.now();
  const waitMs = Number.isNaN(seconds) ? Date.parse(value) - now : seconds * 1000;
  return waitMs > 0 ? Math.min(waitMs, MAX_RETRY_AFTER_MS) : 0;
}

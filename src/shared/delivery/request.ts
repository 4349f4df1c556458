// One request to the collector, and what its answer says.
import { attempt } from '../guards/diagnostics.js';
import type { Acknowledgement, Rejection } from '../wire/batch.js';
import type { Entry } from './queue.js';

/** The part of `fetch` that delivery needs. */
export type Post = (
  url: string,
  request: { method: 'POST'; body: string; signal: AbortSignal },
) => Promise<{ status: number; headers: Pick<Headers, 'get'>; text(): Promise<string> }>;

export type Outgoing = [url: string, body: string];

export interface Answer {
  /** 0 if nothing answered, or if what did is not a collector. */
  status: number;
  /** The lines that an acknowledgement turned down. */
  rejected?: Rejection[];
  retryAfterMs?: number;
}

/** Short enough that the records of a hung request still arrive within 20 s. */
export const REQUEST_TIMEOUT_MS = 10_000;
/** A mistaken header, or a date read by a wrong clock, must not stop delivery for good. */
const MAX_RETRY_AFTER_MS = 600_000;
/** A captive portal or an app's fallback route says 200 to anything. Only its body gives it away. */
const WEB_PAGE = /^\s*<(!|html|head)/i;

/** The URL and the body that carry these entries. */
export function requestFor(collector: URL, key: string, entries: Entry[]): Outgoing {
  const url = new URL(collector);
  if (key) url.searchParams.set('key', key);
  url.searchParams.set('sentAt', `${Date.now()}`);
  return [url.href, [...entries.map((entry) => entry.line), ''].join('\n')];
}

/** Never rejects. */
export async function ask(post: Post, url: string, body: string): Promise<Answer> {
  try {
    const response = await post(url, {
      method: 'POST',
      body,
      signal: AbortSignal.timeout(REQUEST_TIMEOUT_MS),
    });
    const { status, headers } = response;
    const text = await response.text();
    const rejected = attempt(() => (JSON.parse(text) as Acknowledgement).rejected);
    return {
      status: status < 300 && WEB_PAGE.test(text) ? 0 : status,
      rejected: Array.isArray(rejected) ? rejected : [],
      retryAfterMs: retryAfterMs(headers),
    };
  } catch {
    return { status: 0 };
  }
}

/** `Retry-After` is seconds or a date. A date is read by the answer's own clock, where that can be seen. */
export function retryAfterMs(headers: Pick<Headers, 'get'>): number {
  const value = headers.get('retry-after') ?? 0;
  const untilDate = Date.parse(`${value}`) - (Date.parse(`${headers.get('date')}`) || Date.now());
  return Math.min(Math.max(isNaN(+value) ? untilDate : +value * 1000, 0), MAX_RETRY_AFTER_MS) || 0;
}

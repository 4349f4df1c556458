// How much goes into one request: no more than the collector takes, or than the link carries in time.
import type { Verdict } from './answer.js';

/** Something whose size in a request is known. */
export interface Sized {
  bytes: number;
}

export interface RequestSize {
  /** The most that the next request should hold. */
  maxBytes(): number;
  /** Adjusts that by what became of a request. */
  learn(verdict: Verdict, bytes: number, tookMs: number): void;
}

/** Each request costs the main thread a few milliseconds. This much still goes up a 3G link in time. */
const SLOW_LINK_BYTES = 240_000;
/** A quicker link is given what it carries in this time. */
const REQUEST_MS = 2000;
/** What nginx takes by default. */
const MAX_REQUEST_BYTES = 1_000_000;
/** A request of up to this size is not blamed for getting no answer. */
const MAX_UNSUSPECTED_BYTES = 8000;
const GROWTH_AFTER_SUCCESS = 1.25;

export const totalBytes = (items: Sized[]): number => items.reduce((sum, { bytes }) => sum + bytes, 0);

/** The leading items that fit in a size, and the first one even if it does not. */
export function leadingWithin<Item extends Sized>(items: Item[], maxBytes: number): Item[] {
  let total = 0;
  const firstLeftOut = items.findIndex(({ bytes }, index) => {
    total += bytes;
    return index > 0 && total > maxBytes;
  });
  return firstLeftOut < 0 ? [...items] : items.slice(0, firstLeftOut);
}

export function createRequestSize(): RequestSize {
  let collectorTakes = MAX_REQUEST_BYTES;
  let linkCarries = SLOW_LINK_BYTES;

  return {
    maxBytes: () => Math.min(collectorTakes, linkCarries),
    learn(verdict, bytes, tookMs) {
      if (verdict.kind === 'stored') {
        collectorTakes = Math.min(collectorTakes * GROWTH_AFTER_SUCCESS, MAX_REQUEST_BYTES);
        linkCarries = Math.max((bytes * REQUEST_MS) / Math.max(tookMs, 1), SLOW_LINK_BYTES);
        return;
      }
      linkCarries = SLOW_LINK_BYTES;
      // Silence may be a link too slow for this size, or a proxy's 413 that CORS hides.
      const isSuspect = verdict.kind === 'later' && verdict.isUnanswered && bytes > MAX_UNSUSPECTED_BYTES;
      if (verdict.kind === 'split' || isSuspect) collectorTakes = bytes / 2;
    },
  };
}

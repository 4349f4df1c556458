// When to send, how much, and what to do about each answer. One request is under way at a time.
import { warnOnce } from '../guards/diagnostics.js';
import { leastValuedFirst, take, type Entry, type Queue } from './queue.js';
import { REQUEST_TIMEOUT_MS, type Answer } from './request.js';

export interface Sender {
  /** Sends once enough has gathered or a moment has passed, and never ahead of a backoff. */
  sendSoon(delayMs?: number): void;
  /** Sends all that waits, ahead of a backoff but not of a `Retry-After`. Ends at the first failure. */
  sendNow(): Promise<void>;
  /** Whether the collector has asked to be left alone for now. */
  isHeldOff(): boolean;
  /** Stops sending, or starts again. */
  setPaused(isPaused: boolean): void;
}

/** Each request costs the main thread a few milliseconds. This much still goes up a 3G link in time. */
export const SLOW_LINK_BYTES = 240_000;
/** A quicker link is given what it carries in this time, up to what nginx takes by default. */
const REQUEST_MS = 2000;
const MAX_REQUEST_BYTES = 1_000_000;
/** More than a beacon could carry does not wait to gather. */
const GATHER_BYTES = 60_000;
const FLOOD_GATHER_BYTES = 400_000;
/** A request of up to this size is not blamed for getting no answer. */
const MAX_UNSUSPECTED_BYTES = 8000;
const GROWTH_AFTER_SUCCESS = 1.25;
const GATHER_MS = 1000;
const FIRST_BACKOFF_MS = 1000;
/** However long the outage was, delivery resumes within this time of its end. */
const MAX_BACKOFF_MS = 15_000;

export function createSender(
  queue: Queue,
  maxAgeMs: number,
  request: (entries: Entry[]) => Promise<Answer>,
  reportDrops: () => void,
  isReleased?: () => boolean,
): Sender {
  let timer: ReturnType<typeof setTimeout> | undefined;
  /** The most that the collector is thought to take, and that the link is thought to carry in time. */
  let requestBytes = MAX_REQUEST_BYTES;
  let linkBytes = 0;
  let gatherBytes = GATHER_BYTES;
  let failures = 0;
  let isPaused = false;
  let sending: Promise<void>;
  // Times rather than flags: an edge runtime abandons a request's timers and promises when the request ends.
  let busyUntil = 0;
  let heldOffUntil = 0;

  const isHeldOff = (): boolean => performance.now() < heldOffUntil;
  const isBusy = (): boolean => busyUntil > 0 && performance.now() < busyUntil;

  function stopTimer(): void {
    clearTimeout(timer);
    timer = undefined;
  }

  function sendSoon(delayMs = GATHER_MS): void {
    if (isPaused || isBusy()) return;
    if (!failures && queue.bytes() >= gatherBytes) start();
    else if (!timer) {
      timer = setTimeout(() => {
        heldOffUntil = 0;
        start();
      }, delayMs);
      (timer as { unref?(): void }).unref?.();
    }
  }

  function start(): void {
    if (!isPaused && !isBusy() && !isHeldOff()) sending = drain();
  }

  async function sendNow(): Promise<void> {
    // Starting afresh, rather than adding to the run under way, keeps the work in the caller's edge request.
    if (isBusy()) await sending;
    start();
    return sending;
  }

  async function drain(): Promise<void> {
    stopTimer();
    // In a sustained flood, fewer and larger requests spare the main thread.
    gatherBytes = queue.bytes() < GATHER_BYTES ? GATHER_BYTES : FLOOD_GATHER_BYTES;
    const oldest = Date.now() - maxAgeMs;
    queue.remove(
      queue.entries().filter((entry) => entry.time < oldest),
      'expired',
    );
    // What is logged meanwhile gathers as usual, or a steady trickle would cost a request for each record.
    const due = new Set<Entry | undefined>(queue.entries());
    let delayMs: number | undefined;
    while (!isPaused && !delayMs && due.has(queue.entries()[0])) {
      const entries = take(queue.entries(), Math.min(requestBytes, Math.max(linkBytes, SLOW_LINK_BYTES)));
      const sentAt = performance.now();
      busyUntil = sentAt + REQUEST_TIMEOUT_MS * 2;
      delayMs = settle(entries, await request(entries), performance.now() - sentAt);
      // Now, so that the count is stored with the deletion. Not during an outage, so that it yields one report.
      if (!delayMs) reportDrops();
      busyUntil = 0;
    }
    if (queue.bytes()) sendSoon(delayMs);
    else reportDrops();
  }

  /** Acts on an answer. If the entries must be sent again later, says how much later. */
  function settle(
    entries: Entry[],
    { status, rejected = [], retryAfterMs = 0 }: Answer,
    tookMs: number,
  ): number | undefined {
    const bytes = entries.reduce((sum, entry) => sum + entry.bytes, 0);
    linkBytes = 0;
    if (status === 413 && entries.length > 1) {
      requestBytes = bytes / 2;
      return;
    }
    const isRefused = status === 400 || status === 413 || status === 422;
    // A closed tab may run for a moment more. The page that takes its records over is the one to count them.
    if ((isRefused || rejected.length) && isReleased?.()) return MAX_BACKOFF_MS;
    if (isRefused) {
      warnOnce(`the collector refused records with status ${status}`);
      queue.remove(entries, status === 413 ? 'tooLarge' : 'rejected');
    } else if (status >= 200 && status < 300) {
      if (rejected.length) {
        warnOnce('the collector refused records', rejected);
        // The answer settles every line, so it only matters how many were turned down. Reports come last.
        queue.remove(leastValuedFirst(entries).slice(0, rejected.length), 'rejected');
      }
      queue.remove(entries);
      requestBytes = Math.min(requestBytes * GROWTH_AFTER_SUCCESS, MAX_REQUEST_BYTES);
      linkBytes = (bytes * REQUEST_MS) / tookMs;
    } else {
      // Silence may be a link too slow for this size, or a proxy's 413 that CORS hides.
      if (!status && bytes > MAX_UNSUSPECTED_BYTES) requestBytes = bytes / 2;
      heldOffUntil = performance.now() + retryAfterMs;
      const backoffMs = Math.min(FIRST_BACKOFF_MS * 2 ** failures++, MAX_BACKOFF_MS);
      return retryAfterMs + (backoffMs * (1 + Math.random())) / 2;
    }
    failures = 0;
  }

  return {
    sendSoon,
    sendNow,
    isHeldOff,
    setPaused(shouldPause) {
      isPaused = shouldPause;
      stopTimer();
      if (queue.bytes()) sendSoon(heldOffUntil - performance.now());
    },
  };
}

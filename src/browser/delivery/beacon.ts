import type { CollectorSettings } from '../../shared/delivery/options.js';
import { leastValuedFirst, take, type Entry, type Queue } from '../../shared/delivery/queue.js';
import { requestFor } from '../../shared/delivery/request.js';
import { attempt } from '../../shared/guards/diagnostics.js';

/** A little under the 64 KiB that a page may have in flight, to leave room for a last record or two. */
const MAX_BEACON_BYTES = 64_000;
/** About one record. */
const LEAST_BEACON_BYTES = 400;

declare function fetchLater(url: string, request: RequestInit & { activateAfter: number }): object;

/** The ways to send that outlast a page. Each has its own allowance; `fetchLater` is Chromium's alone. */
const CARRIERS = [
  (url: string, body: string) => navigator.sendBeacon(url, body),
  (url: string, body: string) => fetchLater(url, { method: 'POST', body, activateAfter: 0 }),
];

/**
 * Makes the function that beacons what fits. Errors go first, and then the newest, since the oldest may be
 * in a request already. No entry is beaconed twice, though leaving a page fires more than one event.
 */
export function createBeacon(queue: Queue, collector: URL, settings: CollectorSettings): () => void {
  const beaconed = new WeakSet<Entry>();

  function send(carry: (url: string, body: string) => unknown): void {
    const waiting = leastValuedFirst(queue.entries().filter((entry) => !beaconed.has(entry))).reverse();
    // The app's own beacons share that allowance, and there is no asking how much of it is left.
    for (let bytes = MAX_BEACON_BYTES; waiting.length && bytes > LEAST_BEACON_BYTES; bytes /= 2) {
      const entries = take(waiting, bytes).reverse();
      if (attempt(() => carry(...requestFor(collector, settings.key, entries)))) {
        for (const entry of entries) beaconed.add(entry);
        if (settings.beaconIsFinal) queue.remove(entries);
        return;
      }
    }
  }

  return () => CARRIERS.forEach(send);
}

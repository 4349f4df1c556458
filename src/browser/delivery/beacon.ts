// Sends what fits from a page that is leaving. No answer will be heard, so the records also stay stored.
import { isPromise, type Endpoint } from '../../shared/delivery/endpoint.js';
import type { CollectorSettings } from '../../shared/delivery/options.js';
import { leastValuedFirst, linesOf, type Entry, type Queue } from '../../shared/delivery/queue.js';
import { leadingWithin } from '../../shared/delivery/request-size.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { EXIT_CARRIERS, type ExitCarrier } from './exit-carriers.js';

export interface Beacon {
  /**
   * Errors go first, and then the newest, since the oldest may be in a request already. No entry is sent twice,
   * though leaving a page fires more than one event.
   */
  send(): void;
  /** For a page that has stayed after all: what was sent may need sending again at its next exit. */
  reset(): void;
}

/** A little under the 64 KiB that a page may have in flight, to leave room for a last record or two. */
const MAX_BEACON_BYTES = 64_000;
/** About one record. */
const LEAST_BEACON_BYTES = 400;

export function createBeacon(queue: Queue, endpoint: Endpoint, { beaconIsFinal }: CollectorSettings): Beacon {
  let sent = new WeakSet<Entry>();

  async function sendBy(carry: ExitCarrier): Promise<void> {
    const mostValuedFirst = leastValuedFirst(queue.entries()).reverse();
    // The app's own beacons share the allowance, and there is no asking how much of it is left.
    for (let bytes = MAX_BEACON_BYTES; bytes > LEAST_BEACON_BYTES; bytes /= 2) {
      const unsent = mostValuedFirst.filter((entry) => !sent.has(entry));
      const entries = leadingWithin(unsent, bytes).reverse();
      const request = entries.length && endpoint.requestAtOnce(linesOf(entries));
      if (!request) return;

      const result = attempt(() => carry(request));
      // Only now, so that a send that the browser has halted can be run again.
      for (const entry of entries) sent.add(entry);
      const isTaken = isPromise(result) ? await result.catch(() => false) : result;
      if (isTaken && beaconIsFinal) queue.remove(entries);
      if (isTaken) return;
      for (const entry of entries) sent.delete(entry);
    }
  }

  return {
    send: () => EXIT_CARRIERS.forEach(sendBy),
    reset() {
      sent = new WeakSet();
    },
  };
}

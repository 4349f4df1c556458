// The records that wait for the collector, in memory, in the order in which they are sent.
import { SEVERITIES } from '../record/record.js';
import { countDrop, type DropReason, type Stats } from '../record/stats.js';

/** A waiting record. */
export interface Entry {
  line: string;
  /** The severity's rank, or `REPORT_RANK`. */
  rank: number;
  /** The line's size in a request, newline included. */
  bytes: number;
  /** When it was logged, in epoch milliseconds. */
  time: number;
  /** The key under which a browser stores it, together with its neighbours. */
  batch?: string;
}

export interface Queue {
  entries(): Entry[];
  bytes(): number;
  add(entry: Entry): void;
  /** Takes entries out as delivered or, given a reason, as dropped. Those already gone are not counted again. */
  remove(entries: Entry[], dropReason?: DropReason): void;
  /** Settles when what waits now has left. False if the queue dropped anything since it last settled. */
  settled(): Promise<boolean>;
}

/** Told of each entry as it joins the queue, and as it leaves. */
export interface QueueObserver {
  add(entry: Entry): void;
  remove(entry: Entry): void;
}

/** A report of drops stands for many records, so it is the last to be shed. */
export const REPORT_RANK = SEVERITIES.length;

/** Shedding sorts the whole queue, so it frees this much of it at a time. */
const SHED_SHARE = 0.05;

/** The oldest of the least severe first. */
export const leastValuedFirst = (entries: Entry[]): Entry[] =>
  [...entries].sort((a, b) => a.rank - b.rank || a.time - b.time);

/** The leading entries that fit in a size, and the first one even if it does not. */
export function take(entries: Entry[], maxBytes: number): Entry[] {
  const end = entries.findIndex((entry, index) => (maxBytes -= entry.bytes) < 0 && index);
  return entries.slice(0, end < 0 ? undefined : end);
}

export function createQueue(stats: Stats, maxBytes: number, observer?: QueueObserver): Queue {
  let entries: Entry[] = [];
  let bytes = 0;
  let drops = 0;
  let dropsOwnedUpTo = 0;
  const waiters = new Set<() => void>();

  function remove(leaving: Entry[], dropReason?: DropReason): void {
    if (!leaving.length) return;
    const gone = new Set(leaving);
    entries = entries.filter((entry) => {
      if (!gone.has(entry)) return true;
      bytes -= entry.bytes;
      if (dropReason) {
        countDrop(stats, entry.rank < REPORT_RANK ? dropReason : 'report');
        drops++;
      } else stats.delivered++;
      observer?.remove(entry);
    });
    stats.queued = entries.length;
    for (const check of waiters) check();
  }

  function settled(): Promise<boolean> {
    const latest = entries.reduce((time, entry) => Math.max(time, entry.time), 0);
    const dropsBefore = dropsOwnedUpTo;
    return new Promise((resolve) => {
      function check(): void {
        if (entries.some((entry) => entry.time <= latest)) return;
        waiters.delete(check);
        resolve((dropsOwnedUpTo = drops) === dropsBefore);
      }
      waiters.add(check);
      check();
    });
  }

  return {
    entries: () => entries,
    bytes: () => bytes,
    add(entry) {
      observer?.add(entry);
      stats.queued = entries.push(entry);
      bytes += entry.bytes;
      while (bytes > maxBytes) {
        remove(take(leastValuedFirst(entries), bytes - maxBytes * (1 - SHED_SHARE)), 'overflow');
      }
    },
    remove,
    settled,
  };
}

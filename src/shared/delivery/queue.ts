// The records that wait for the collector, in memory, in the order in which they are sent.
import { SEVERITIES } from '../record/record.js';
import { countDrop, type DropReason, type Stats } from '../record/stats.js';
import { leadingWithin } from './request-size.js';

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

/** A report of drops stands for many records, so it ranks above every severity and is the last to be shed. */
export const REPORT_RANK = SEVERITIES.length;

/** Shedding sorts the whole queue, so it frees this much of it at a time. */
const SHED_SHARE = 0.05;

export const linesOf = (entries: Entry[]): string[] => entries.map(({ line }) => line);

/** The oldest of the least severe first. */
export const leastValuedFirst = (entries: Entry[]): Entry[] =>
  [...entries].sort((a, b) => a.rank - b.rank || a.time - b.time);

export function createQueue(stats: Stats, maxBytes: number, observer?: QueueObserver): Queue {
  let entries: Entry[] = [];
  let bytes = 0;
  let drops = 0;
  let dropsWhenLastSettled = 0;
  /** For each caller of `settled`, a function that checks whether its wait is over. */
  const waiters = new Set<() => void>();

  function add(entry: Entry): void {
    observer?.add(entry);
    entries.push(entry);
    bytes += entry.bytes;
    stats.queued = entries.length;
    while (bytes > maxBytes) {
      const bytesToShed = bytes - maxBytes * (1 - SHED_SHARE);
      remove(leadingWithin(leastValuedFirst(entries), bytesToShed), 'overflow');
    }
  }

  /** Gives those of the entries that were still here. */
  function takeOut(given: Entry[]): Entry[] {
    // A request holds the leading entries, so they seldom need to be searched for.
    const areLeading = given.every((entry, index) => entry === entries[index]);
    if (areLeading) {
      entries = entries.slice(given.length);
      return given;
    }
    const isGiven = new Set(given);
    const leaving = entries.filter((entry) => isGiven.has(entry));
    entries = entries.filter((entry) => !isGiven.has(entry));
    return leaving;
  }

  function remove(given: Entry[], dropReason?: DropReason): void {
    if (!given.length) return;
    const leaving = takeOut(given);
    stats.queued = entries.length;
    if (dropReason) drops += leaving.length;
    else stats.delivered += leaving.length;
    for (const entry of leaving) {
      bytes -= entry.bytes;
      if (dropReason) countDrop(stats, entry.rank === REPORT_RANK ? 'report' : dropReason);
      observer?.remove(entry);
    }
    for (const check of waiters) check();
  }

  function settled(): Promise<boolean> {
    const latest = entries.reduce((time, entry) => Math.max(time, entry.time), 0);
    const dropsBefore = dropsWhenLastSettled;
    return new Promise((resolve) => {
      function check(): void {
        if (entries.some((entry) => entry.time <= latest)) return;
        waiters.delete(check);
        dropsWhenLastSettled = drops;
        resolve(drops === dropsBefore);
      }
      waiters.add(check);
      check();
    });
  }

  return { entries: () => entries, bytes: () => bytes, add, remove, settled };
}

// Lets the first few of anything through in each window of time, and turns the rest into a count.
import { outsideZone } from '../../shared/guards/outside-zone.js';
import { createTimer } from '../../shared/guards/timer.js';
import type { Fields, LogRecord } from '../../shared/record/record.js';

export interface Repeats {
  /** Says whether one more of this key is one too many, and if so counts it. */
  isRepeat(key: string): boolean;
  /** Notes a record that was let through. */
  addWritten(key: string, record: LogRecord): void;
  /** Logs the counts so far, and starts afresh. */
  reportRepeats(): void;
}

/** The records of one key in the present window. */
interface Tally {
  first: LogRecord;
  written: number;
  count: number;
}

const WINDOW_MS = 5000;
/** Bounds the memory that a flood of distinct records takes. */
const MAX_KEYS = 500;

/** `report` is given the data of a count's record, and the first of the records that it counts. */
export function countRepeats(maxRepeats: number, report: (data: Fields, first: LogRecord) => void): Repeats {
  const tallies = new Map<string, Tally>();
  const reportTimer = createTimer(reportRepeats);
  let windowStart = -Infinity;

  function reportRepeats(): void {
    const ended = [...tallies.values()];
    tallies.clear();
    reportTimer.stop();
    windowStart = performance.now();
    for (const { first, count } of ended) {
      const { id, code, message } = first;
      if (count) report({ count, id, code, message }, first);
    }
  }

  return {
    isRepeat(key) {
      // The clock steps back when a test's fake one is taken away.
      const isWindowOver = Math.abs(performance.now() - windowStart) > WINDOW_MS;
      if (isWindowOver || tallies.size > MAX_KEYS) reportRepeats();
      const tally = tallies.get(key);
      if (!tally || tally.written < maxRepeats) return false;
      tally.count++;
      outsideZone(() => reportTimer.start(WINDOW_MS));
      return true;
    },
    addWritten(key, first) {
      const tally = tallies.get(key) ?? { first, written: 0, count: 0 };
      tallies.set(key, tally);
      tally.written++;
    },
    reportRepeats,
  };
}

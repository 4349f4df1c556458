// Lets the first few copies of an error through, and turns the rest into a count.
import { REPEATED_ERROR } from '../../shared/catalog/logger-types.js';
import type { DeliveryHost } from '../../shared/delivery/host.js';
import { createTimer } from '../../shared/guards/timer.js';
import type { LogRecord } from '../../shared/record/record.js';

export interface Folding {
  /** Counts an error's line, and says whether it is one copy too many. */
  isRepeat(line: string): boolean;
  /** Logs the counts so far, and starts afresh. */
  reportRepeats(): void;
}

/** The copies of one error in the present window. */
interface Tally {
  first: LogRecord;
  copies: number;
}

const WINDOW_MS = 5000;
/** Bounds the memory that a flood of distinct errors takes. */
const MAX_TRACKED_ERRORS = 500;

/** All of a line but its time, duration and id, so errors that differ in any other way stay apart. */
function fingerprintOf(line: string, record: LogRecord): string {
  const betweenTimeAndId = line.slice(line.indexOf(',"code"'), line.lastIndexOf(','));
  return betweenTimeAndId.replace(`"durationMs":"${record.context?.durationMs}"`, '');
}

/** Lets `maxRepeats` copies of each error through in each window. */
export function createFolding({ report }: DeliveryHost, maxRepeats: number): Folding {
  const tallies = new Map<string, Tally>();
  const reportTimer = createTimer(reportRepeats);
  let windowStart = -Infinity;

  function reportRepeats(): void {
    for (const { first, copies } of tallies.values()) {
      const { id, code, message } = first;
      if (copies > maxRepeats) report(REPEATED_ERROR, { count: copies - maxRepeats, id, code, message });
    }
    tallies.clear();
    reportTimer.stop();
    windowStart = performance.now();
  }

  return {
    isRepeat(line) {
      // The clock steps back when a test's fake one is taken away.
      const isWindowOver = Math.abs(performance.now() - windowStart) > WINDOW_MS;
      if (isWindowOver || tallies.size > MAX_TRACKED_ERRORS) reportRepeats();
      const record = JSON.parse(line) as LogRecord;
      const fingerprint = fingerprintOf(line, record);
      const tally = tallies.get(fingerprint) ?? { first: record, copies: 0 };
      tallies.set(fingerprint, tally);
      tally.copies++;
      if (tally.copies <= maxRepeats) return false;
      reportTimer.start(WINDOW_MS);
      return true;
    },
    reportRepeats,
  };
}

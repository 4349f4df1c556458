// Lets the first few copies of an error through, and turns the rest into a count.
import { REPEATED_ERROR } from '../../shared/catalog/logger-types.js';
import type { DeliveryHost } from '../../shared/delivery/host.js';
import type { LogRecord } from '../../shared/record/record.js';

export interface Folding {
  /** Counts an error's line, and says whether it is one copy too many. */
  isRepeat(line: string): boolean;
  /** Logs the counts so far, and starts afresh. */
  reportRepeats(): void;
}

const WINDOW_MS = 5000;
/** Bounds the memory that a flood of distinct errors takes. */
const MAX_TRACKED_ERRORS = 500;

export function createFolding({ report }: DeliveryHost, maxRepeats: number): Folding {
  const seen = new Map<string, [copies: number, first: LogRecord]>();
  let windowEnd = 0;
  let timer: number | undefined;

  function reportRepeats(): void {
    for (const [copies, { id, code, message }] of seen.values()) {
      if (copies > maxRepeats) report(REPEATED_ERROR, { count: copies - maxRepeats, id, code, message });
    }
    seen.clear();
    clearTimeout(timer);
    timer = undefined;
    windowEnd = performance.now() + WINDOW_MS;
  }

  return {
    isRepeat(line) {
      if (performance.now() > windowEnd || seen.size > MAX_TRACKED_ERRORS) reportRepeats();
      const record = JSON.parse(line) as LogRecord;
      // All but the time, the duration and the id, so errors that differ in any other way stay apart.
      const fingerprint = line
        .slice(line.indexOf(',"code"'), line.lastIndexOf(','))
        .replace(`"durationMs":"${record.context?.durationMs}"`, '');
      const tally = seen.get(fingerprint) ?? [0, record];
      seen.set(fingerprint, tally);
      if (++tally[0] <= maxRepeats) return false;
      timer ??= setTimeout(reportRepeats, WINDOW_MS);
      return true;
    },
    reportRepeats,
  };
}

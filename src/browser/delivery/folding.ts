// Lets the first few copies of an error through, and turns the rest into a count.
import { REPEATED_ERROR } from '../../shared/catalog/logger-types.js';
import type { DeliveryHost } from '../../shared/delivery/host.js';
import type { LogRecord } from '../../shared/record/record.js';
import { countRepeats } from '../page/repeats.js';

export interface Folding {
  /** Counts an error's line, and says whether it is one copy too many. */
  isRepeat(line: string): boolean;
  /** Logs the counts so far, and starts afresh. */
  reportRepeats(): void;
}

/** All of a line but its time, duration and id, so errors that differ in any other way stay apart. */
function fingerprintOf(line: string, record: LogRecord): string {
  const betweenTimeAndId = line.slice(line.indexOf(',"code"'), line.lastIndexOf(','));
  return betweenTimeAndId.replace(`"durationMs":"${record.context?.durationMs}"`, '');
}

/** Lets `maxRepeats` copies of each error through in each window. */
export function createFolding({ report }: DeliveryHost, maxRepeats: number): Folding {
  const repeats = countRepeats(maxRepeats, (data) => report(REPEATED_ERROR, data));
  return {
    isRepeat(line) {
      const record = JSON.parse(line) as LogRecord;
      const fingerprint = fingerprintOf(line, record);
      if (repeats.isRepeat(fingerprint)) return true;
      repeats.addWritten(fingerprint, record);
      return false;
    },
    reportRepeats: repeats.reportRepeats,
  };
}

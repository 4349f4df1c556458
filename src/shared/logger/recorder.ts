// A transport that keeps records for a test to look at.
import type { RecordType } from '../catalog/define.js';
import type { LogRecord } from '../record/record.js';
import type { Transport } from '../record/transport.js';

/** Picks records: by catalog type, by code, or by a function. */
export type RecordMatch = RecordType | string | ((record: LogRecord) => unknown);

/** A transport that keeps what it is given: the final records, redacted and cut as in production. */
export interface Recorder extends Transport {
  /** Every record so far, oldest first. */
  readonly records: readonly LogRecord[];
  /** The same records as JSON text. */
  readonly lines: readonly string[];
  /** The records that match. */
  filter(match: RecordMatch): LogRecord[];
  /** The first record that matches, now or later. Rejects at the timeout (1 s), saying what was logged. */
  waitFor(match: RecordMatch, timeoutMs?: number): Promise<LogRecord>;
  /** Forgets the records so far. */
  clear(): void;
}

const DEFAULT_TIMEOUT_MS = 1000;

/** Makes a recorder, to pass in `transports`. */
export function createRecorder(): Recorder {
  const records: LogRecord[] = [];
  const lines: string[] = [];
  const waiters = new Set<() => void>();

  const filter: Recorder['filter'] = (match) => {
    if (typeof match === 'function') return records.filter((record) => match(record));
    return records.filter(({ code }) => code === codeOf(match));
  };

  const waitFor: Recorder['waitFor'] = (match, timeoutMs = DEFAULT_TIMEOUT_MS) =>
    new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        const wanted = typeof match === 'function' ? 'matching' : codeOf(match);
        const seen = records.map(({ code, message }) => `\n  ${[code, message].join(' ').trim()}`).join('');
        settle(
          reject,
          new Error(`emlog: no ${wanted} record in ${timeoutMs} ms. Logged:${seen || ' nothing'}`),
        );
      }, timeoutMs);

      function settle<Outcome>(how: (outcome: Outcome) => void, outcome: Outcome): void {
        clearTimeout(timer);
        waiters.delete(checkForMatch);
        how(outcome);
      }

      function checkForMatch(): void {
        try {
          const [found] = filter(match);
          if (found) settle(resolve, found);
        } catch (thrown) {
          settle(reject, thrown);
        }
      }

      waiters.add(checkForMatch);
      checkForMatch();
    });

  return {
    records,
    lines,
    filter,
    waitFor,
    write(line) {
      lines.push(line);
      records.push(JSON.parse(line) as LogRecord);
      waiters.forEach((waiter) => waiter());
    },
    clear() {
      records.length = 0;
      lines.length = 0;
    },
  };
}

const codeOf = (type: RecordType | string): string => (typeof type === 'string' ? type : type.code);

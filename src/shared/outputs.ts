// Hands lines to the transports, and keeps each one's failures away from the app and from the others.
import { expectOption, warnOnce } from './diagnostics.js';
import type { Severity } from './record.js';
import type { Stats, Transport } from './transport.js';

export interface Outputs {
  write(line: string, severity: Severity): void;
  /** Calls something on every transport. True if none failed or said `false` within the time. */
  settle(call: (transport: Transport) => unknown, timeoutMs?: number): Promise<boolean>;
}

const DEFAULT_TIMEOUT_MS = 5000;
/** A timer set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function countDrop({ dropped }: Stats, reason: string, count = 1): void {
  dropped[reason] = (dropped[reason] ?? 0) + count;
}

export function createOutputs(transports: Transport[], stats: Stats): Outputs {
  const areValid = Array.isArray(transports) && transports.every((each) => typeof each?.write === 'function');
  expectOption(areValid, 'transports', 'an array of objects with a write method');

  let hasLostLines = false;
  /** Settles when every asynchronous write so far has. */
  let writing: Promise<unknown> | undefined;

  function onWriteFailure(thrown: unknown): void {
    hasLostLines = true;
    countDrop(stats, 'transport');
    warnOnce('a transport failed', thrown);
  }

  return {
    write(line, severity) {
      stats.logged++;
      for (const transport of transports) {
        try {
          const result = transport.write(line, severity) as Promise<unknown> | undefined;
          if (result?.then) {
            const earlier = writing;
            writing = result.then(undefined, onWriteFailure).then(() => earlier);
          }
        } catch (thrown) {
          onWriteFailure(thrown);
        }
      }
    },

    settle: (call, timeoutMs = DEFAULT_TIMEOUT_MS) =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, Math.min(timeoutMs, LONGEST_TIMER_MS), false);
        const calls = transports.map(async (transport) => call(transport));
        void Promise.all([writing, ...calls.map((result) => result.catch(() => false))]).then((results) => {
          clearTimeout(timer);
          resolve(!results.includes(false) && !hasLostLines);
          hasLostLines = false;
        });
      }),
  };
}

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

export function countDrop({ dropped }: Stats, reason: string, count = 1): void {
  dropped[reason] = (dropped[reason] ?? 0) + count;
}

export function createOutputs(transports: Transport[], stats: Stats): Outputs {
  const areValid = Array.isArray(transports) && transports.every((each) => typeof each?.write === 'function');
  expectOption(areValid, 'transports', 'an array of objects with a write method');

  let hasLostLines = false;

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
          (transport.write(line, severity) as Promise<unknown> | undefined)?.catch?.(onWriteFailure);
        } catch (thrown) {
          onWriteFailure(thrown);
        }
      }
    },

    settle: (call, timeoutMs = DEFAULT_TIMEOUT_MS) =>
      new Promise((resolve) => {
        const timer = setTimeout(resolve, Math.min(timeoutMs, 2 ** 31 - 1), false);
        const calls = transports.map(async (transport) => call(transport));
        void Promise.all(calls.map((result) => result.catch(() => false))).then((results) => {
          clearTimeout(timer);
          resolve(!results.includes(false) && !hasLostLines);
          hasLostLines = false;
        });
      }),
  };
}

// Hands lines to the transports, and keeps each one's failures away from the app and from the others.
import { attempt, warnOnce } from '../guards/diagnostics.js';
import { isFunction, listOf } from '../guards/option-checks.js';
import type { Severity } from '../record/record.js';
import { countDrop, type Stats } from '../record/stats.js';
import type { Consent, Transport } from '../record/transport.js';

export interface Outputs {
  write(line: string, severity: Severity): void;
  flush(timeoutMs?: number): Promise<boolean>;
  close(timeoutMs?: number): Promise<boolean>;
  setConsent(consent: Consent): void;
}

const DEFAULT_TIMEOUT_MS = 5000;
/** A timer set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export function createOutputs(transports: Transport[], stats: Stats): Outputs {
  listOf('objects with a write method', (each) => isFunction((each as Transport)?.write))(
    transports,
    'transports',
  );

  let failedWrites = 0;
  /** How many of those a flush has already answered for. */
  let knownFailedWrites = 0;
  /** Settles when every asynchronous write so far has. */
  let writing: Promise<unknown> | undefined;

  function onWriteFailure(thrown: unknown): void {
    failedWrites++;
    countDrop(stats, 'transport');
    warnOnce('a transport failed', thrown);
  }

  function write(line: string, severity: Severity): void {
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
  }

  /** Calls something on every transport. True if none failed or said `false` within the time. */
  function settle(call: (transport: Transport) => unknown, timeoutMs = DEFAULT_TIMEOUT_MS): Promise<boolean> {
    const known = knownFailedWrites;
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, Math.min(timeoutMs, LONGEST_TIMER_MS), false);
      const calls = transports.map(async (transport) => call(transport));
      void Promise.all([writing, ...calls.map((result) => result.catch(() => false))]).then((results) => {
        clearTimeout(timer);
        resolve(!results.includes(false) && failedWrites === known);
        knownFailedWrites = failedWrites;
      });
    });
  }

  const flush: Outputs['flush'] = (timeoutMs) => settle((transport) => transport.flush?.(), timeoutMs);

  return {
    write,
    flush,
    async close(timeoutMs) {
      const isFlushed = await flush(timeoutMs);
      return (await settle((transport) => transport.close?.(), timeoutMs)) && isFlushed;
    },
    setConsent: (consent) =>
      transports.forEach((transport) => attempt(() => transport.setConsent?.(consent))),
  };
}

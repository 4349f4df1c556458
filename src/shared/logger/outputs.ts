// Hands lines to the transports, and keeps each one's failures away from the app and from the others.
import { attempt, warnOnce } from '../guards/diagnostics.js';
import { isFunction, listOf } from '../guards/option-checks.js';
import { outsideZone } from '../guards/outside-zone.js';
import type { Severity } from '../record/record.js';
import { countDrop, type Stats } from '../record/stats.js';
import type { Consent, Transport } from '../record/transport.js';
import { createPendingWrites } from './pending-writes.js';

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
  /** How many of those an earlier flush has already reported. */
  let knownFailedWrites = 0;
  const pendingWrites = createPendingWrites();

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
        if (result?.then) pendingWrites.add(Promise.resolve(result).catch(onWriteFailure));
      } catch (thrown) {
        onWriteFailure(thrown);
      }
    }
  }

  /** Calls something on every transport, and waits for pending writes. True if all succeeded within the time. */
  async function callAll(
    call: (transport: Transport) => unknown,
    timeoutMs = DEFAULT_TIMEOUT_MS,
  ): Promise<boolean> {
    const failedBefore = knownFailedWrites;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const timeout = new Promise<void>((resolve) => {
      timer = outsideZone(() => setTimeout(resolve, Math.min(timeoutMs, LONGEST_TIMER_MS)));
    });
    const calls = transports.map(async (transport) => call(transport));
    const writes = pendingWrites.wait();
    const answers = Promise.all([writes.settled, ...calls.map((answer) => answer.catch(() => false))]);

    const results = await Promise.race([answers, timeout]);
    clearTimeout(timer);
    writes.cancel();
    if (!results) return false;
    knownFailedWrites = failedWrites;
    return !results.includes(false) && failedWrites === failedBefore;
  }

  const flush: Outputs['flush'] = (timeoutMs) => callAll((transport) => transport.flush?.(), timeoutMs);

  return {
    write,
    flush,
    async close(timeoutMs) {
      const isFlushed = await flush(timeoutMs);
      return (await callAll((transport) => transport.close?.(), timeoutMs)) && isFlushed;
    },
    setConsent: (consent) =>
      transports.forEach((transport) => attempt(() => transport.setConsent?.(consent))),
  };
}

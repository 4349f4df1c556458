import { setTimeout as pause } from 'node:timers/promises';
import { warnOnce } from '../../shared/diagnostics.js';
import type { Metrics } from './metrics.js';
import type { Retention } from './options.js';
import type { Archive } from './store.js';

const DAY_MS = 86_400_000;
const INTERVAL_MS = 10_000;

/** Keeps the archive within its bounds until the signal, and does not hold the process open. */
export async function enforceRetention(
  archive: Archive,
  { days, bytes }: Required<Retention>,
  metrics: Metrics,
  closing: AbortSignal,
): Promise<void> {
  while (!closing.aborted) {
    let deleted = 0;
    try {
      deleted = await archive.prune({ receivedBefore: Math.max(0, Date.now() - days * DAY_MS), bytes });
      metrics.count('deleted_records', 'retention', deleted);
    } catch (error) {
      if (!closing.aborted) warnOnce(`cannot delete old records: ${(error as Error).message}`);
    }
    if (!deleted) await pause(INTERVAL_MS, undefined, { signal: closing, ref: false }).catch(() => {});
  }
}

import { setTimeout as pause } from 'node:timers/promises';
import { createDeletionLog } from '../health/deletion-log.js';
import { report } from '../health/report.js';
import type { Retention } from '../options.js';
import type { Metrics } from '../routes/metrics.js';
import type { Archive, SourceMapStore } from './store.js';

const DAY_MS = 86_400_000;
const RECORDS_INTERVAL_MS = 10_000;
/** Maps come only with a deploy, and ClickHouse reads them all to add up their sizes. */
const MAPS_INTERVAL_MS = 3_600_000;

/** Keeps the archive within its bounds until the signal, and does not hold the process open. */
export async function enforceRetention(
  archive: Archive,
  { days, bytes, sourceMapBytes }: Required<Retention>,
  metrics: Metrics,
  closing: AbortSignal,
): Promise<void> {
  const deletions = createDeletionLog();

  /** A step that says it has more to do is run again at once. */
  async function repeat(intervalMs: number, step: () => Promise<boolean | void>): Promise<void> {
    while (!closing.aborted) {
      // The store has reported its own failure, and the next round tries again.
      const hasMore = await step().catch(() => false);
      if (!hasMore) await pause(intervalMs, undefined, { signal: closing, ref: false }).catch(() => {});
    }
  }

  async function pruneRecords(): Promise<boolean> {
    let reason = `older than ${days} days`;
    const deleted = await archive.prune({
      receivedBefore: Math.max(0, Date.now() - days * DAY_MS),
      bytes,
      onEviction(appName, severity) {
        const whose =
          appName === undefined ? 'of the earliest day' : `of ${JSON.stringify(appName)} at ${severity}`;
        reason = `${whose}, to stay within ${bytes} bytes`;
      },
    });
    deletions.add(reason, deleted);
    if (!deleted) deletions.reportIfDue();
    metrics.count('deleted_records', 'retention', deleted);
    return deleted > 0;
  }

  await Promise.all([
    Math.min(days, bytes) < Infinity && repeat(RECORDS_INTERVAL_MS, pruneRecords),
    sourceMapBytes < Infinity &&
      repeat(MAPS_INTERVAL_MS, () => pruneMaps(archive.sourceMaps, sourceMapBytes, closing)),
  ]);
  deletions.report();
}

/** A release may run for years, so maps are deleted by size and not by age. Each app keeps its latest release. */
async function pruneMaps(maps: SourceMapStore, mostBytes: number, closing: AbortSignal): Promise<void> {
  const releases = (await maps.releases()).sort((a, b) => a.registeredAt - b.registeredAt);
  const latest = new Map(releases.map((release) => [release.appName, release]));
  let total = releases.reduce((sum, { bytes }) => sum + bytes, 0);
  for (const release of releases) {
    if (total <= mostBytes || closing.aborted) return;
    if (release === latest.get(release.appName)) continue;
    await maps.delete(release);
    total -= release.bytes;
    const name = JSON.stringify(`${release.appName} ${release.appVersion}`);
    report(`retention deleted the source maps of ${name}, to stay within ${mostBytes} bytes`);
  }
}

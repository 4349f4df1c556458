// Puts the parts of error groups together, for a collector whose store can be searched.
import type { LogRecord } from '../../../shared/record/record.js';
import type { GroupState, GroupStatus } from '../../../shared/wire/read-api.js';
import { startAlerts } from '../alerts/sender.js';
import type { AlertOptions } from '../options.js';
import { createResolver, type Resolver } from '../source-maps/resolver.js';
import type { Release, Row } from '../stores/records.js';
import type { Archive } from '../stores/store.js';
import { fingerprintOf } from './fingerprints/fingerprint.js';
import { createMappedOrigins } from './fingerprints/mapped-origins.js';
import { groupedArchive, type GroupedArchive } from './grouped-archive.js';
import { markImported } from './imports.js';
import { Ledger } from './ledger.js';
import { createListing, type Listing } from './listing.js';
import { setStatus, stateOf } from './state.js';
import { startTracker, type Tracker } from './tracker.js';

/** After this long a batch looks up no more source maps. The tracker maps the remaining records later. */
const MAPPING_TIME_MS = 1000;

export interface Groups extends Listing, Pick<Tracker, 'catchUp' | 'noteRecords'> {
  archive: GroupedArchive;
  resolveStacks: Resolver;
  /** Readies a batch to be stored. Each row that has a source map gets the fingerprint that this gives. */
  prepare(rows: Row[], isImport: boolean): Promise<void>;
  /** To be called when a release's maps have changed. */
  noteMap(release: Release): void;
  /** Undefined for a fingerprint that is not known. */
  setStatus(fingerprint: string, status: GroupStatus): Promise<GroupState | undefined>;
  close(): Promise<void>;
}

export function startGroups(archive: Archive, alertOptions?: AlertOptions): Groups {
  const store = archive.groups;
  const resolveStacks = createResolver();
  const origins = createMappedOrigins(archive.sourceMaps, resolveStacks);
  const alerts = alertOptions && startAlerts(store, origins, alertOptions);
  const tracker = startTracker(store, origins, () => alerts?.schedule(0));

  async function applyMap(row: Row): Promise<void> {
    if (!(await origins.hasMaps(row))) return;
    const record = JSON.parse(row.line) as LogRecord;
    const origin = await origins.find(record);
    if (origin) row.fingerprint = fingerprintOf(record, origin)!;
  }

  return {
    ...createListing(store, origins),
    archive: groupedArchive(archive, tracker),
    resolveStacks,
    catchUp: tracker.catchUp,
    noteRecords: tracker.noteRecords,

    async prepare(rows, isImport) {
      const deadline = performance.now() + MAPPING_TIME_MS;
      for (const row of rows) {
        // A map that cannot be read is no reason to refuse a record.
        if (row.fingerprint && performance.now() < deadline) await applyMap(row).catch(() => {});
      }
      if (isImport) await markImported(store, rows);
    },

    noteMap(release) {
      origins.refresh();
      tracker.noteMap(release);
    },

    async setStatus(fingerprint, status) {
      const ledger = await new Ledger(store).load([fingerprint]);
      if (!stateOf(ledger, fingerprint)) return undefined;
      await setStatus(ledger, fingerprint, status);
      return stateOf(ledger, fingerprint);
    },

    async close() {
      await Promise.all([tracker.stop(), alerts?.stop()]);
    },
  };
}

// What the collector asks of a place that keeps records. Times are milliseconds since 1970.
import type { Severity } from '../../../shared/record/record.js';
import type { FacetsResponse, UpgradeProgress } from '../../../shared/wire/read-api.js';
import type { GroupStore } from './group-store.js';
import type { Count, Page, Release, Row, Search, Steps, StoredRecord } from './records.js';

/** A source map's place within its release. */
export interface SourceMapEntry {
  /** The path of the script that it maps, such as `assets/index-Bx3k.js`. */
  file: string;
  /** Tells a map from the one that it replaced. */
  receivedAt: number;
}

/** A release that has source maps. */
export interface MappedRelease extends Release {
  /** The `receivedAt` of its latest map. */
  registeredAt: number;
  /** Of all its maps' text. */
  bytes: number;
}

/** Source maps, each a JSON text of up to 32 MiB. */
export interface SourceMapStore {
  /** Resolves once the map is durable. It replaces any that the release has for that file. */
  put(release: Release, entry: SourceMapEntry, map: string): Promise<void>;
  get(release: Release, file: string): Promise<string | undefined>;
  /** Each file once, in any order. */
  list(release: Release): Promise<SourceMapEntry[]>;
  /** In any order. */
  releases(): Promise<MappedRelease[]>;
  /** Deletes all of the release's maps. */
  delete(release: Release): Promise<void>;
}

/** All that a store can do once it can find its records again. */
export interface Archive {
  /** This and `tail` give fewer than the limit if the records are long: see search/read-size.ts. */
  search(filter: Search, page: Page): Promise<StoredRecord[]>;
  /**
   * What was received after the cursor, in order of receipt. With no cursor, no records and the cursor of
   * now. Cursors are the store's own; one that it cannot read gives undefined.
   */
  tail(
    filter: Search,
    page: { cursor?: string; limit: number },
  ): Promise<{ records: StoredRecord[]; next: string } | undefined>;
  /** No record that meets the filter is before `start`. Empty steps are left out, and the order is free. */
  counts(filter: Search, steps: Steps): Promise<Count[]>;
  /** The commonest values of a field, which is named as in a query. */
  facets(filter: Search, top: { field: string; limit: number }): Promise<Omit<FacetsResponse, 'field'>>;
  /** Undefined unless the records of an older version are still being indexed. */
  upgradeProgress?(): Promise<UpgradeProgress | undefined>;
  groups: GroupStore;
  /** Deletes one user's records, and says how many there were. */
  erase(userId: string): Promise<number>;
  /** Deletes a few of the records that are past either bound. Called until it gives 0. */
  prune(bounds: {
    receivedBefore: number;
    bytes: number;
    /** Called if this step deleted for size and not for age, with whose records those were if they were of one kind. */
    onEviction?(appName?: string, severity?: Severity): void;
  }): Promise<number>;
  sourceMaps: SourceMapStore;
}

/** Where a collector keeps records. */
export interface Store {
  /** Resolves once the rows are durable, and rejects if any may not be. An id that it has is a duplicate. */
  append(rows: Row[]): Promise<{ duplicates: number }>;
  /** Resolves once the store is ready, and rejects with the reason if it cannot be used. */
  check(): Promise<void>;
  /**
   * Rejects if a write would fail. Unlike `check`, it does not stop a collector from starting, since a
   * store that is full can still be searched and deleted from.
   * @internal
   */
  checkWritable?(): Promise<void>;
  close(): Promise<void>;
  /**
   * Left out by a store that can only be written to. It is not public, so that searching can grow.
   * @internal
   */
  archive?: Archive;
}

// What error groups ask of a store. A store knows only fingerprints; groups/ joins them into groups.
import type { RecordKey, Release, Search, Steps, StoredRecord } from './records.js';

/**
 * One thing that is known of a fingerprint or an app. Of the facts that share a kind, a subject and a detail, the
 * highest version holds. So facts may be written twice, in any order, and by several collectors at once.
 */
export interface Fact {
  kind: string;
  subject: string;
  detail: string;
  version: number;
  value: string;
}

/** A fact must meet every condition that is given. */
export interface FactFilter {
  kinds: string[];
  subjects?: string[];
  version?: number;
}

/** A record with no clock to go by is taken for an import once it is this old. */
export const OLDEST_LIVE_MS = 86_400_000;

/** The records of one fingerprint in one release. */
export interface Sighting extends Release {
  fingerprint: string;
  /** The earliest and the latest of the records' own times. */
  firstSeen: number;
  lastSeen: number;
  /** Of the record at `firstSeen`. */
  firstId: string;
  /** When the latest happened, by the collector's clock. */
  happenedAt: number;
  /** When the latest was received that is live: its sender gave a clock, or it is recent. Otherwise 0. */
  liveAt: number;
}

/** A summary of some records that follow each other in order of receipt. */
export interface Unread {
  sightings: Sighting[];
  /** Of all the records, errors or not. `began` is when the earliest happened, by the collector's clock. */
  releases: (Release & { began: number })[];
  hasMore: boolean;
  /** Until this has resolved, and now and then afterwards, the same records are given again. */
  markRead(): Promise<void>;
}

/** A `count` includes the `repeats` of every row that is a `repeatOf` a counted record. */
export interface Total {
  fingerprint: string;
  count: number;
  firstSeen: number;
  lastSeen: number;
}

/** A filter that names the fingerprints that it is about. */
export type GroupSearch = Search & { fingerprints: string[] };

/** No method here reads a filter's `q`, for which there is `withQueryResolved`. */
export interface GroupStore {
  putFacts(facts: Fact[]): Promise<void>;
  facts(filter: FactFilter): Promise<Fact[]>;
  /** Deletes every fact of these subjects. */
  forget(subjects: string[]): Promise<void>;
  /** The next records that have not been read, if there are any. */
  unread(): Promise<Unread | undefined>;
  /** Those that are still there, in any order. */
  records(keys: RecordKey[]): Promise<StoredRecord[]>;
  /** One for each fingerprint. */
  totals(filter: Search): Promise<Total[]>;
  /** No record that meets the filter is before `start`. Steps count from 0, and empty ones are left out. */
  trends(filter: GroupSearch, steps: Steps): Promise<{ fingerprint: string; step: number; count: number }[]>;
  /** For each list of fingerprints, the distinct users of its records. */
  users(filter: Search, lists: string[][]): Promise<number[]>;
  /** The latest record of each fingerprint. */
  latest(filter: GroupSearch): Promise<StoredRecord[]>;
  /** All the records that meet the filter, or as many as `limit`, picked evenly. */
  sample(filter: GroupSearch, limit: number): Promise<RecordKey[]>;
}

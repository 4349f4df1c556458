// Records as a store keeps them, and the ways to ask for them. Times are milliseconds since 1970.
import type { Severity } from '../../../shared/record/record.js';
import type { Term } from '../../../shared/wire/query.js';

/** A record as a store gives it back. */
export interface StoredRecord {
  /** The record's own id, or one made up on receipt. */
  id: string;
  time: number;
  receivedAt: number;
  /** The collector's clock minus the sender's, if the sender gave its own. */
  skewMs: number | null;
  /** The error group, for a record that reports a failure. */
  fingerprint: string | null;
  /** The JSON text as it was sent. */
  line: string;
}

/** Enough to find a record again, and to tell it from any other. A resend repeats both. */
export type RecordKey = Pick<StoredRecord, 'time' | 'id'>;

/** What to select, in either database, for a `StoredRecord`. */
export const STORED_COLUMNS = 'id, time, receivedAt, skewMs, fingerprint, line';

/** A record as a store is given it, with all that can be searched for taken out of the line. */
export interface Row extends StoredRecord {
  severity: Severity;
  code: string | null;
  appName: string;
  appVersion: string;
  logger: string;
  correlationId: string;
  instanceId: string | null;
  userId: string | null;
  sessionId: string | null;
  /** For a record that stands for folded repeats of an error: that error's id, and how many there were. */
  repeatOf: string | null;
  repeats: number | null;
}

/** The fields of a row that a filter matches exactly. */
export const EXACT_FIELDS = [
  'id',
  'code',
  'appName',
  'appVersion',
  'correlationId',
  'instanceId',
  'userId',
  'sessionId',
  'fingerprint',
] as const;

/** A record must meet every condition that is given. */
export interface Filter extends Partial<Record<(typeof EXACT_FIELDS)[number], string>> {
  /** At or after this time. */
  from?: number;
  /** Before this time. */
  to?: number;
  /** Any of these. */
  severity?: Severity[];
  /** This logger, or one below it. */
  logger?: string;
  /** A part of the line, in any case. It is already escaped as JSON escapes a string. */
  text?: string;
  /** The terms of a query. */
  q?: Term[];
}

/** A filter, with what the collector adds to the user's conditions. */
export interface Search extends Filter {
  /** Any of these records. */
  ids?: string[];
  /** Any of these fingerprints. */
  fingerprints?: string[];
  /** Only records that have a fingerprint. */
  isGrouped?: boolean;
  /** Aborted once nobody waits for the answer. */
  signal?: AbortSignal;
}

/** One page of the records in order of time, and then of id. */
export interface Page {
  order: 'asc' | 'desc';
  limit: number;
  /** The last record of the page before. */
  after?: RecordKey;
}

/** Equal stretches of time, of which the first begins at `start`. */
export interface Steps {
  start: number;
  stepMs: number;
}

/** How many records of one severity fall in one step of time. Steps count from 0. */
export interface Count {
  step: number;
  severity: Severity;
  count: number;
}

/** One version of one app. */
export interface Release {
  appName: string;
  appVersion: string;
}

// What the collector's read routes answer. schema/openapi.json says the same for other languages.
import type { LogRecord, Severity } from '../record/record.js';

/** A record, with what the collector knows about it. */
export interface ReceivedRecord {
  record: LogRecord;
  /** The record's own id, or the one that the collector gave it. */
  id: string;
  receivedAt: string;
  /** How far the sender's clock was behind, transit included. Add it to the record's time to correct that. */
  skewMs?: number;
  /** The record's error group. */
  fingerprint?: string;
}

/** `GET /v1/records`. `next` is the `cursor` of the following page, if there is one. */
export interface RecordsResponse {
  records: ReceivedRecord[];
  next: string | null;
}

/** `GET /v1/tail`. `next` is the `cursor` to ask with next time. */
export interface TailResponse {
  records: ReceivedRecord[];
  next: string;
}

/** `GET /v1/counts`. Buckets are `stepMs` apart, empty ones included, and `time` is where each starts. */
export interface CountsResponse {
  stepMs: number;
  buckets: ({ time: string } & Record<Severity, number>)[];
}

/** `GET /v1/facets`. The commonest value comes first, and a count is of records. */
export interface FacetsResponse {
  field: string;
  values: { value: string; count: number }[];
  /** How many records were counted, with or without the field. */
  records: number;
  /** Whether counting stopped at its limit, so that only the latest of the matching records are counted. */
  isPartial: boolean;
}

/** How many of the records that an older version stored have been indexed. */
export interface UpgradeProgress {
  done: number;
  total: number;
}

/** `GET /v1/status`. During an upgrade, searches find every record but may be slow. */
export interface StatusResponse {
  upgrade: UpgradeProgress | null;
}

/** A group is `regressed` when it has come back after it was resolved. */
export type GroupStatus = 'open' | 'resolved' | 'muted' | 'regressed';

/** What is known of a group whatever the filter, even once its records are gone. `PATCH` answers with it. */
export interface GroupState {
  fingerprint: string;
  status: GroupStatus;
  /** When the status was set, or the group regressed. */
  statusSince?: string;
  /** It is open, and was first seen within the last week. */
  isNew: boolean;
  firstSeen: string;
  lastSeen: string;
  /** The `appVersion` of the first record, and of the last. */
  firstRelease: string;
  lastRelease: string;
}

/** Where a group's latest record happened. Ids in a path are written as `:id`. */
export interface Whereabouts {
  /** The request that failed or was being served, such as `POST /api/loans/:id`. */
  request?: string;
  /** The app's topmost frame, such as `src/approve.ts:12`. */
  source?: string;
  page?: string;
  element?: string;
}

/** The records that show one and the same fault. All but its state is of those that meet the filter. */
export interface ErrorGroup extends GroupState {
  count: number;
  users: number;
  /** The count in each of the answer's `steps`. */
  trend: number[];
  where: Whereabouts;
  latest: ReceivedRecord;
}

/** The steps of a trend. The first begins at `start`. */
export interface TrendSteps {
  start: string;
  stepMs: number;
}

/** `GET /v1/groups`. */
export interface GroupsResponse {
  groups: ErrorGroup[];
  steps: TrendSteps;
}

/** The commonest values of one trait, the commonest first. Records that lack the trait are left out. */
export type Split = { value: string; count: number }[];

/** `GET /v1/groups/{fingerprint}`. It has no `latest` if no record meets the filter. */
export interface GroupResponse extends Omit<ErrorGroup, 'latest'> {
  latest?: ReceivedRecord;
  steps: TrendSteps;
  /** How many records the splits are of: all that meet the filter, or an even sample of 2,000. */
  sampled: number;
  splits: Record<'release' | 'browser' | 'system' | 'page' | 'element', Split>;
}

/** Where a source map says that a frame's code was written. */
export interface OriginalPosition {
  file: string;
  line: number;
  column: number;
  /** In `node_modules`, or on the map's ignore list. */
  isLibrary: boolean;
  /** The lines around it, if the map holds its sources. */
  source?: { firstLine: number; lines: string[] };
}

/** One call in a stack, as the engine gave it. Lines and columns count from 1. */
export interface StackFrame {
  function?: string;
  file: string;
  line: number;
  column: number;
  original?: OriginalPosition;
}

/** `path` is where the stack stands in the record, such as `exception.errors.0.stack`. */
export interface Stack {
  path: string;
  frames: StackFrame[];
}

/** `GET /v1/stacks`. */
export interface StacksResponse {
  stacks: Stack[];
}

/** `GET /v1/sourcemaps`. */
export interface SourceMapsResponse {
  maps: { file: string; receivedAt: string }[];
}

/** One type of record, as `emlog catalog` describes it. */
export interface CatalogEntry {
  name: string;
  code: string;
  severity: Severity;
  message?: string;
  description?: string;
  tags?: readonly string[];
  pii?: readonly string[];
  /** The JSON Schema of the type's data. */
  schema?: unknown;
}

/** The file that `emlog catalog` writes, and the answer of `GET /v1/catalog`. */
export interface CatalogFile {
  emlogCatalog: 1;
  types: CatalogEntry[];
}

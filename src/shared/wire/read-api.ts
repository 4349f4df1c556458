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

/** The records that show one and the same fault. */
export interface ErrorGroup {
  fingerprint: string;
  count: number;
  users: number;
  firstSeen: string;
  lastSeen: string;
  latest: ReceivedRecord;
}

/** `GET /v1/groups`. */
export interface GroupsResponse {
  groups: ErrorGroup[];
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

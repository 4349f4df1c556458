import type { Fields } from '../../shared/record/record.js';

/** No more than about this much of a file is held at once. */
export const MAX_ENTRY_LENGTH = 1024 * 1024;
export const TOO_LARGE = 'the record is larger than 1 MiB';

/** A JSON object that is meant as a record. It may still be an invalid one. */
export interface RecordEntry {
  kind: 'record';
  line: number;
  /** The JSON as it was written, with every digit. */
  text: string;
  value: Fields;
  /** What Docker, kubectl or a process manager put before it. */
  prefix: string;
}

/** Anything else: `other` is a banner or the like, and `broken` is JSON that cannot be taken as a record. */
export interface TextEntry {
  kind: 'other' | 'broken';
  line: number;
  /** As it was written, with its line ending. */
  text: string;
  /** What to tell the user. A blank line has none, nor has the rest of a fault that is already reported. */
  reason?: string;
}

export type Entry = RecordEntry | TextEntry;

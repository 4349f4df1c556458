import { parseExact, stringifyExact } from '../../shared/formats/exact-json.js';
import { isObject } from '../../shared/guards/safe-access.js';
import type { Fields } from '../../shared/record/record.js';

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

type Found = Pick<RecordEntry, 'text' | 'value'>;

/** The records in a JSON object: itself, or those of a collector's answer. None if it is something else. */
export function recordsIn(text: string): Found[] {
  const value = JSON.parse(text) as Fields;
  if (isMeantAsRecord(value)) return [{ text, value }];
  if (!value.record && !value.records) return [];

  const answer = parseExact(text) as Fields;
  const items: unknown[] = Array.isArray(answer.records) ? answer.records : [answer];
  const records = items.map((item) => (isObject(item) && item.record) || item);
  return records.every(isMeantAsRecord) ? records.flatMap((record) => recordsIn(stringifyExact(record))) : [];
}

const isMeantAsRecord = (value: unknown): boolean =>
  isObject(value) && ('emLog' in value || ('severity' in value && 'appName' in value));

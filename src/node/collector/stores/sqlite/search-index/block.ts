// The stored form of the search index. It is in plain tables, since Node 22.13's SQLite has no FTS5, and since
// FTS5 must look up each match to count it by time or by a field.
//
// A block covers up to 4,096 consecutive values of `seq`, and a record's row is its distance from the block's
// first. A block is stored as named parts, of which a search reads only those that it needs:
//   severities  the rows of each severity
//   times       a little-endian double for each row
//   keys N      see keys.ts
//   column NAME see columns.ts
import { SEVERITIES, type Severity } from '../../../../../shared/record/record.js';
import { ByteReader, ByteWriter } from './bytes.js';
import type { RowSet } from './rows.js';

export interface Block {
  first: number;
  last: number;
  /** The least and the greatest `time` of its records. */
  earliest: number;
  latest: number;
  /** 0 while it has no parts, as after one of its records was deleted. */
  isBuilt: number;
}

export interface IndexedRecord {
  seq: number;
  time: number;
  severity: Severity;
  line: string;
}

export type Part = [name: string, data: Uint8Array];

export const SEVERITIES_PART = 'severities';
export const TIMES_PART = 'times';

const TIME_BYTES = Float64Array.BYTES_PER_ELEMENT;

export function encodeSeverities(first: number, records: IndexedRecord[]): Part {
  const writer = new ByteWriter();
  for (const wanted of SEVERITIES)
    writer.rows(records.filter(({ severity }) => severity === wanted).map(({ seq }) => seq - first));
  return [SEVERITIES_PART, writer.finish()];
}

export function severitiesIn(part: Uint8Array): [Severity, RowSet][] {
  const reader = new ByteReader(part);
  return SEVERITIES.map((severity) => [severity, reader.rows()]);
}

export function encodeTimes({ first, last }: Pick<Block, 'first' | 'last'>, records: IndexedRecord[]): Part {
  const times = new DataView(new ArrayBuffer((last - first + 1) * TIME_BYTES));
  for (const { seq, time } of records) times.setFloat64((seq - first) * TIME_BYTES, time, true);
  return [TIMES_PART, new Uint8Array(times.buffer)];
}

export function timesIn(part: Uint8Array): (row: number) => number {
  const times = new DataView(part.buffer, part.byteOffset);
  return (row) => times.getFloat64(row * TIME_BYTES, true);
}

// The stored form of the search index. It is in plain tables, since Node 22.13's SQLite has no FTS5, and since
// FTS5 cannot count a million matches quickly.
//
// A block covers up to 4,096 consecutive values of `seq`, and a record's row is its distance from the block's
// first. A block is stored as named parts, of which a search reads only those that it needs:
//   severities  a byte for each row, which is 0 where there is no record
//   times       a little-endian double for each row
//   keys N      for each key whose hash falls in shard N, its rows. A key is a word, a whole value, or the name of a column that is left out
//   column NAME for the fields of one name, each distinct value and its rows. The largest columns are left out
import { endianness } from 'node:os';
import { SEVERITIES } from '../../../../../shared/record/record.js';
import { ByteReader, ByteWriter } from './bytes.js';

export const ROWS_PER_BLOCK = 4096;
const SHARDS = 128;

export interface Block {
  first: number;
  last: number;
  /** The least and the greatest `time` of its records. */
  earliest: number;
  latest: number;
  /** 0 while it has no parts, as after one of its records was deleted. */
  isBuilt: number;
}

export const SEVERITIES_PART = 'severities';
export const TIMES_PART = 'times';
export const columnPart = (name: string): string => `column ${JSON.stringify(name)}`;
export const shardPart = (shard: number): string => `keys ${shard}`;

/** The severity that each byte stands for. */
export const SEVERITY_BYTES = [undefined, ...SEVERITIES];

/** Words and values are keys in lower case, so none is taken for this. */
export const nameKey = (name: string): string => `FIELD ${name}`;

/** A part has a buffer of its own, so the doubles are aligned. */
export function timesIn(part: Uint8Array = new Uint8Array()): Float64Array {
  const bytes = endianness() === 'LE' ? part : Buffer.from(part.slice().buffer).swap64();
  return new Float64Array(bytes.buffer, bytes.byteOffset, bytes.length / Float64Array.BYTES_PER_ELEMENT);
}

/** 49 bits in all. Among ten million distinct keys, a word is taken for another once in fifty million searches. */
export interface Hash {
  shard: number;
  high: number;
  low: number;
}

export function hashOf(key: string): Hash {
  let one = 0x811c9dc5;
  let two = 0x2545f491;
  for (let at = 0; at < key.length; at++) {
    const unit = key.charCodeAt(at);
    one = Math.imul(one ^ unit, 0x9e3779b1);
    one ^= one >>> 15;
    two = Math.imul(two ^ unit, 0x85ebca6b);
    two ^= two >>> 13;
  }
  one = Math.imul(one, 0xc2b2ae35);
  two = Math.imul(two, 0x27d4eb2f);
  return { shard: (two >>> 11) % SHARDS, high: two >>> 18, low: one >>> 4 };
}

export function writeKey(shard: ByteWriter, { high, low }: Hash, rows: number[]): void {
  shard.number(high);
  shard.number(low);
  shard.list(rows);
}

export function visitRowsOfKey(shard: Uint8Array, hash: Hash, visit: (row: number) => void): void {
  for (const reader = new ByteReader(shard); reader.hasMore;) {
    const high = reader.number();
    const low = reader.number();
    if (high === hash.high && low === hash.low) reader.list(visit);
    else reader.skipList();
  }
}

/** The rows that have each value at one path. */
export interface PathValues {
  path: string;
  values: Map<string, number[]>;
}

/** The paths and the values as JSON, and then a list for each value, of numbers that hold both a row and a path. */
export function encodeColumn(paths: PathValues[]): Uint8Array {
  const lists = paths.length === 1 ? paths[0]!.values : mergePaths(paths);
  const writer = new ByteWriter();
  writer.text(JSON.stringify([paths.map(({ path }) => path), [...lists.keys()]]));
  for (const list of lists.values()) writer.list(list);
  return writer.finish();
}

function mergePaths(paths: PathValues[]): Map<string, number[]> {
  const lists = new Map<string, number[]>();
  for (const [pathNumber, { values }] of paths.entries())
    for (const [value, rows] of values) {
      const list = lists.get(value) ?? [];
      for (const row of rows) list.push(row * paths.length + pathNumber);
      lists.set(value, list);
    }
  for (const list of lists.values()) list.sort((a, b) => a - b);
  return lists;
}

/** Visits each value in turn. `visitRows` may be called once during the visit, for the rows that have the value. */
export function visitColumn(
  column: Uint8Array,
  isWanted: (path: string) => boolean,
  visitValue: (value: string, visitRows: (visit: (row: number) => void) => void) => void,
): void {
  const reader = new ByteReader(column);
  const [paths, values] = JSON.parse(reader.text()) as [string[], string[]];
  const wanted = paths.map(isWanted);
  let listsRead = 0;

  function visitRows(visit: (row: number) => void): void {
    let previous = -1;
    listsRead++;
    reader.list((number) => {
      const row = Math.floor(number / paths.length);
      if (row === previous || !wanted[number - row * paths.length]) return;
      previous = row;
      visit(row);
    });
  }

  for (const value of values) {
    const before = listsRead;
    visitValue(value, visitRows);
    if (listsRead === before) reader.skipList();
  }
}

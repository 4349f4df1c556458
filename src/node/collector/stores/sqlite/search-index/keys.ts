// The parts that tell which rows have a key. A key is a word, a whole value, or the name of a column that is left
// out. Only its hash is stored, in one of many shards, so that a look-up reads a few kilobytes of a block.
import type { Part } from './block.js';
import { ByteReader, ByteWriter } from './bytes.js';
import { NO_ROWS, type RowSet } from './rows.js';

const SHARDS = 256;

/** 50 bits in all. Among ten million distinct keys, a word is taken for another once in a hundred million searches. */
export interface Hash {
  shard: number;
  high: number;
  low: number;
}

export const shardPart = (shard: number): string => `keys ${shard}`;

/** Words and values are keys in lower case, so none is taken for this. */
export const leftOutKey = (name: string): string => `COLUMN ${name}`;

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
  return { shard: (two >>> 10) % SHARDS, high: two >>> 18, low: one >>> 4 };
}

export class KeysWriter {
  private readonly shards: ByteWriter[] = [];

  add(key: string, rows: number[]): void {
    const { shard, high, low } = hashOf(key);
    this.shards[shard] ??= new ByteWriter();
    const writer = this.shards[shard];
    writer.number(high);
    writer.number(low);
    writer.rows(rows);
  }

  finish(): Part[] {
    return this.shards.flatMap((writer, shard): Part[] => [[shardPart(shard), writer.finish()]]);
  }
}

/** A shard that would be empty is not stored. */
export function rowsOfKey(shard: Uint8Array | undefined, hash: Hash): RowSet {
  if (!shard) return NO_ROWS;
  let rows: RowSet | undefined;
  for (const reader = new ByteReader(shard); reader.hasMore;) {
    const high = reader.number();
    const low = reader.number();
    if (high === hash.high && low === hash.low) rows = reader.rows(rows);
    else reader.skipRows();
  }
  return rows ?? NO_ROWS;
}

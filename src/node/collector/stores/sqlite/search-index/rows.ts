// Sets of a block's rows, a bit for each, so that combining and counting them takes 128 steps and not 4,096.

export const ROWS_PER_BLOCK = 4096;
export const BITMAP_BYTES = ROWS_PER_BLOCK / 8;
const WORDS = ROWS_PER_BLOCK / 32;

/** Adds up the bits in pairs, then in fours, and then in bytes. */
function bitsIn(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const fours = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((fours + (fours >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export class RowSet {
  private readonly words: number[] = new Array<number>(WORDS).fill(0);

  /** The rows from 0 up to this length. */
  static upTo(length: number): RowSet {
    const set = new RowSet();
    set.words.fill(~0, 0, length >>> 5);
    for (let row = length - (length % 32); row < length; row++) set.add(row);
    return set;
  }

  add(row: number): void {
    this.words[row >>> 5]! |= 1 << (row & 31);
  }

  has(row: number): boolean {
    return (this.words[row >>> 5]! & (1 << (row & 31))) !== 0;
  }

  get size(): number {
    let size = 0;
    for (const word of this.words) size += bitsIn(word);
    return size;
  }

  and(other: RowSet): RowSet {
    const set = new RowSet();
    for (let at = 0; at < WORDS; at++) set.words[at] = this.words[at]! & other.words[at]!;
    return set;
  }

  or(other: RowSet): RowSet {
    const set = new RowSet();
    for (let at = 0; at < WORDS; at++) set.words[at] = this.words[at]! | other.words[at]!;
    return set;
  }

  without(other: RowSet): RowSet {
    const set = new RowSet();
    for (let at = 0; at < WORDS; at++) set.words[at] = this.words[at]! & ~other.words[at]!;
    return set;
  }

  /** In rising order. */
  toArray(): number[] {
    const rows: number[] = [];
    for (let at = 0; at < WORDS; at++)
      for (let bits = this.words[at]!; bits; bits &= bits - 1) {
        const lowestBit = 31 - Math.clz32(bits & -bits);
        rows.push(32 * at + lowestBit);
      }
    return rows;
  }

  writeBitmap(bytes: DataView, start: number): void {
    for (let at = 0; at < WORDS; at++) bytes.setInt32(start + 4 * at, this.words[at]!, true);
  }

  addBitmap(bytes: DataView, start: number): void {
    for (let at = 0; at < WORDS; at++) this.words[at]! |= bytes.getInt32(start + 4 * at, true);
  }
}

/** These two are shared, so nothing may be added to them. */
export const NO_ROWS = new RowSet();
export const ALL_ROWS = RowSet.upTo(ROWS_PER_BLOCK);

export function rowSetOf(lists: number[][]): RowSet {
  const set = new RowSet();
  for (const list of lists) for (const row of list) set.add(row);
  return set;
}

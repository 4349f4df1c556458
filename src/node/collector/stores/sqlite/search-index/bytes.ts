// Numbers, texts and lists of rows as bytes. A number takes seven bits a byte. A list has its size first, so that a
// reader can skip it, and then the steps from each row to the next, or a bitmap if that is no longer.
import { BITMAP_BYTES, RowSet, rowSetOf } from './rows.js';

const MORE = 0x80;
const BITS = 0x7f;

export class ByteWriter {
  private bytes = new Uint8Array(256);
  private length = 0;

  private makeRoom(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + size));
    larger.set(this.bytes);
    this.bytes = larger;
  }

  private byte(byte: number): void {
    this.makeRoom(1);
    this.bytes[this.length] = byte;
    this.length++;
  }

  /** From 0 to 2 ** 31 - 1. */
  number(number: number): void {
    let rest = number;
    for (; rest > BITS; rest >>>= 7) this.byte((rest & BITS) | MORE);
    this.byte(rest);
  }

  /** They must rise. */
  rows(rows: number[]): void {
    const stepTo = (at: number): number => rows[at]! - (at > 0 ? rows[at - 1]! : 0);
    let size = 0;
    for (let at = 0; at < rows.length && size < BITMAP_BYTES; at++) size += stepTo(at) > BITS ? 2 : 1;
    if (size >= BITMAP_BYTES) return this.bitmap(rowSetOf([rows]));
    this.number(size);
    for (let at = 0; at < rows.length; at++) this.number(stepTo(at));
  }

  private bitmap(rows: RowSet): void {
    this.number(BITMAP_BYTES);
    this.makeRoom(BITMAP_BYTES);
    rows.writeBitmap(new DataView(this.bytes.buffer), this.length);
    this.length += BITMAP_BYTES;
  }

  text(text: string): void {
    const encoded = Buffer.from(text);
    this.number(encoded.length);
    this.makeRoom(encoded.length);
    this.bytes.set(encoded, this.length);
    this.length += encoded.length;
  }

  finish(): Uint8Array {
    return this.bytes.slice(0, this.length);
  }
}

export class ByteReader {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get hasMore(): boolean {
    return this.at < this.bytes.length;
  }

  number(): number {
    let number = 0;
    for (let shift = 0; ; shift += 7) {
      const byte = this.bytes[this.at]!;
      this.at++;
      number |= (byte & BITS) << shift;
      if (!(byte & MORE)) return number;
    }
  }

  /** Reads a list into the set, and gives the set. */
  rows(set = new RowSet()): RowSet {
    const size = this.number();
    if (size === BITMAP_BYTES) return this.bitmap(set);
    const end = this.at + size;
    for (let row = 0; this.at < end;) {
      row += this.number();
      set.add(row);
    }
    return set;
  }

  /** Reads a list, and gives how many of its rows are in the set. */
  countRowsIn(set: RowSet): number {
    const size = this.number();
    if (size === BITMAP_BYTES) return this.bitmap(new RowSet()).and(set).size;
    const end = this.at + size;
    let count = 0;
    for (let row = 0; this.at < end;) {
      row += this.number();
      if (set.has(row)) count++;
    }
    return count;
  }

  skipRows(): void {
    const size = this.number();
    this.at += size;
  }

  private bitmap(set: RowSet): RowSet {
    set.addBitmap(new DataView(this.bytes.buffer, this.bytes.byteOffset), this.at);
    this.at += BITMAP_BYTES;
    return set;
  }

  text(): string {
    const size = this.number();
    const text = Buffer.from(this.bytes.buffer, this.bytes.byteOffset + this.at, size).toString();
    this.at += size;
    return text;
  }
}

// Lists of rising numbers, stored as their differences in seven bits a byte, so that most take one byte.

const MORE = 0x80;
const BITS = 0x7f;

const sizeOf = (number: number): number => (number <= BITS ? 1 : 1 + sizeOf(number >>> 7));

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
    this.bytes[this.length] = byte;
    this.length++;
  }

  /** From 0 to 2 ** 31 - 1. */
  number(number: number): void {
    this.makeRoom(5);
    let rest = number;
    for (; rest > BITS; rest >>>= 7) this.byte((rest & BITS) | MORE);
    this.byte(rest);
  }

  /** Its size comes first, so that a reader can skip it. */
  list(numbers: number[]): void {
    let size = 0;
    let previous = 0;
    for (const number of numbers) {
      size += sizeOf(number - previous);
      previous = number;
    }
    this.number(size);
    previous = 0;
    for (const number of numbers) {
      this.number(number - previous);
      previous = number;
    }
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

  list(visit: (number: number) => void): void {
    const size = this.number();
    const end = this.at + size;
    let number = 0;
    while (this.at < end) {
      number += this.number();
      visit(number);
    }
  }

  skipList(): void {
    const size = this.number();
    this.at += size;
  }

  text(): string {
    const size = this.number();
    this.at += size;
    return new TextDecoder().decode(this.bytes.subarray(this.at - size, this.at));
  }
}

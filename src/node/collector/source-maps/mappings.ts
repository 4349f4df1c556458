// Decodes a map's `mappings` into typed arrays. An array for each segment, as libraries make, takes five times
// the memory, and all of it on the heap.
import { countLeading } from '../search/binary-search.js';

/** A place in a source. All three count from 0. */
export interface Origin {
  source: number;
  line: number;
  column: number;
}

/** Finds what a line and a column of the script, both counted from 0, were made from. */
export type Mappings = (line: number, column: number) => Origin | undefined;

/** A segment's column and its number share one double, which leaves 22 bits for the number. */
export const MOST_SEGMENTS = 2 ** 22;
export const BYTES_PER_SEGMENT = 20;

const BASE_64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const DIGITS = Int8Array.from({ length: 128 }, (_, code) => BASE_64.indexOf(String.fromCharCode(code)));
const SEMICOLON = ';'.charCodeAt(0);
/** In a VLQ digit, the bit that says another follows, and the bits of the number. */
const CONTINUES = 0b100000;
const VALUE_BITS = 0b011111;
const ORIGIN_FIELDS = 3;
const NO_SOURCE = -1;

/** How large `text` is once decoded. It is found without taking any memory. */
export function measureMappings(text: string): { segments: number; lines: number } {
  const size = { segments: 0, lines: 1 };
  for (let at = 0; at < text.length; at++) {
    if (text.charCodeAt(at) === SEMICOLON) size.lines++;
    else if (digitAt(text, at) >= 0 && digitAt(text, at + 1) < 0) size.segments++;
  }
  return size;
}

/** Negative for a separator, and at the end. */
const digitAt = (text: string, at: number): number => (at < text.length ? DIGITS[text.charCodeAt(at)]! : -1);

/** `text` must hold only Base64 digits, commas and semicolons, and at most `MOST_SEGMENTS` segments. */
export function decodeMappings(text: string): Mappings {
  const { segments, lines } = measureMappings(text);
  /** For each segment, its column in the script times `MOST_SEGMENTS`, plus its number. Sorted within a line. */
  const keys = new Float64Array(segments);
  const origins = new Int32Array(segments * ORIGIN_FIELDS);
  const lineStarts = new Uint32Array(lines + 1);
  /** The column in the script, then an origin, then a name. The text gives each as a change from the last. */
  const fields = new Int32Array(5);
  let at = 0;
  let segment = 0;

  function readNumber(): number {
    let value = 0;
    for (let shift = 0, digit = CONTINUES; digit & CONTINUES && digitAt(text, at) >= 0; shift += 5) {
      digit = digitAt(text, at);
      at++;
      value |= (digit & VALUE_BITS) << shift;
    }
    return value & 1 ? -(value >>> 1) : value >>> 1;
  }

  function readSegment(): void {
    let count = 0;
    for (; digitAt(text, at) >= 0; count++) {
      const change = readNumber();
      if (count < fields.length) fields[count]! += change;
    }
    keys[segment] = Math.max(0, fields[0]!) * MOST_SEGMENTS + segment;
    for (let field = 0; field < ORIGIN_FIELDS; field++)
      origins[segment * ORIGIN_FIELDS + field] = count > ORIGIN_FIELDS ? fields[field + 1]! : NO_SOURCE;
    segment++;
  }

  for (let line = 0; line < lines; line++) {
    fields[0] = 0;
    while (at < text.length && text.charCodeAt(at) !== SEMICOLON) {
      if (digitAt(text, at) >= 0) readSegment();
      else at++;
    }
    if (segment - lineStarts[line]! > 1) keys.subarray(lineStarts[line], segment).sort();
    lineStarts[line + 1] = segment;
    at++;
  }

  return (line, column) => {
    if (line >= lines) return undefined;
    const onLine = keys.subarray(lineStarts[line], lineStarts[line + 1]);
    const earlier = countLeading(onLine, (key) => key < column * MOST_SEGMENTS);
    const isExact = Math.floor((onLine[earlier] ?? -1) / MOST_SEGMENTS) === column;
    const key = onLine[isExact ? earlier : earlier - 1];
    if (key === undefined) return undefined;
    const start = (key % MOST_SEGMENTS) * ORIGIN_FIELDS;
    const origin = { source: origins[start]!, line: origins[start + 1]!, column: origins[start + 2]! };
    return Math.min(origin.source, origin.line, origin.column) < 0 ? undefined : origin;
  };
}

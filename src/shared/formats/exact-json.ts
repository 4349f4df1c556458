// JSON that keeps every digit. `JSON.parse` rounds a 64-bit id, and reads the version 21.10 as 21.1.

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
/** Finds every number in an object, and now and then something in a string. */
const LIKELY_NUMBER = /[:,[]\s*(-?\d[\d.eE+-]*)(?=\s*[,}\]])/g;
/** What JSON allows raw but terminals and line splitters act on. */
const UNSAFE_RAW = /[\x7f-\x9f\u2028\u2029]/g;

// A number passes through the built-in parser and serializer as a string that starts with this.
let marker: string | undefined;

function numberMarker(): string {
  marker ??= `number${Math.random().toString(36).slice(2)}:`;
  return marker;
}

/** A number that a JavaScript number would not write back the same. */
export class ExactNumber {
  constructor(private readonly digits: string) {}

  toString(): string {
    return this.digits;
  }

  toJSON(): string {
    return numberMarker() + this.digits;
  }
}

const isInexact = (token: string): boolean => token[0] !== '"' && String(Number(token)) !== token;

function mayHoldInexactNumber(text: string): boolean {
  for (const [, digits] of text.matchAll(LIKELY_NUMBER)) if (isInexact(digits!)) return true;
  return false;
}

/** Parses a JSON object or array. A number that would change becomes an `ExactNumber`. */
export function parseExact(text: string): unknown {
  if (!mayHoldInexactNumber(text)) return JSON.parse(text);
  const mark = numberMarker();
  return JSON.parse(
    text.replace(STRING_OR_NUMBER, (token) => (isInexact(token) ? `"${mark}${token}"` : token)),
    (_key, value: unknown) =>
      typeof value === 'string' && value.startsWith(mark) ? new ExactNumber(value.slice(mark.length)) : value,
  );
}

/** JSON on one line, with each `ExactNumber` as it was read. */
export function stringifyExact(value: unknown): string {
  const json = JSON.stringify(value).replace(UNSAFE_RAW, escapeCharacter);
  return marker && json.includes(marker) ? json.replace(new RegExp(`"${marker}(.*?)"`, 'g'), '$1') : json;
}

export const escapeCharacter = (character: string): string =>
  `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

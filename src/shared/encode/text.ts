/** Ends a string that was cut. */
const CUT = '…[cut]';

/** What JSON allows raw but terminals and line splitters act on, and halves of a surrogate pair. */
const UNSAFE_RAW = /[\x7f-\x9f\u2028\u2029]/g;
const LONE_SURROGATE = /\p{Cs}/gu;
const NOT_ASCII = /[\x7f-\uffff]/;

/** A JSON string that is well-formed Unicode and stays on one line. */
export function quote(text: string): string {
  if (!NOT_ASCII.test(text)) return JSON.stringify(text);
  return JSON.stringify(text.replace(LONE_SURROGATE, '\ufffd')).replace(
    UNSAFE_RAW,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** The start of a text, marked as cut, and never ending in the first half of a surrogate pair. */
export const cut = (text: string, length: number): string =>
  text.slice(0, length).replace(/[\ud800-\udbff]$/, '') + CUT;

export const quoteWithin = (text: string, length: number): string =>
  quote(text.length > length ? cut(text, length) : text);

/** In UTF-8, for each unit of a string's `length`. */
export const MAX_BYTES_PER_CHARACTER = 3;

/** The size of a text in UTF-8. */
export const byteLength = (text: string): number =>
  NOT_ASCII.test(text) ? new TextEncoder().encode(text).length : text.length;

/** The source of a RegExp for a text, in which each `*` stands for `anything`. */
export const wildcards = (text: string, anything: string): string =>
  text.replace(/\W/g, (sign) => (sign === '*' ? anything : `\\${sign}`));

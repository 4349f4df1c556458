/** Ends a string that was cut. */
const CUT = '…[cut]';

/** What JSON allows raw but terminals and line splitters act on, and halves of a surrogate pair. */
const UNSAFE_RAW = /[\x7f-\x9f\u2028\u2029]/g;
const LONE_SURROGATE = /\p{Cs}/gu;

/** What may not stand between JSON's quotes as it is, and everything beyond ASCII. */
const MAY_NEED_ESCAPING = /[^ !#-[\]-~]/;

/** What stands between the quotes of a JSON string. It is well-formed Unicode and stays on one line. */
export function escapeText(text: string): string {
  if (!MAY_NEED_ESCAPING.test(text)) return text;
  return JSON.stringify(text.replace(LONE_SURROGATE, '\ufffd'))
    .slice(1, -1)
    .replace(UNSAFE_RAW, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** The start of a text, marked as cut, and never ending in the first half of a surrogate pair. */
export const cut = (text: string, length: number): string =>
  text.slice(0, length).replace(/[\ud800-\udbff]$/, '') + CUT;

export const quoteWithin = (text: string, length: number): string =>
  `"${escapeText(text.length > length ? cut(text, length) : text)}"`;

/** The most bytes that one unit of a string's `length` takes in UTF-8. */
export const MAX_BYTES_PER_CHARACTER = 3;

/** Chromium searches for this several times as fast as it matches a whole text against ASCII. */
const BEYOND_ASCII = /[\x80-\uffff]/;

/** The size of a text in UTF-8. It is counted by hand, because Jest's jsdom has no `TextEncoder`. */
export function byteLength(text: string): number {
  if (!BEYOND_ASCII.test(text)) return text.length;
  const lengthWithout = (characters: RegExp): number => text.replace(characters, '').length;
  // Each unit takes a byte, those beyond ASCII a second, and those from U+0800 a third, unless they are a pair.
  return text.length + lengthWithout(/[\0-\x7f]+/g) + lengthWithout(/[^\u0800-\uffff]+/gu);
}

/** The source of a RegExp for a text, in which each `*` stands for `anything`. */
export const wildcards = (text: string, anything: string): string =>
  text.replace(/\W/g, (sign) => (sign === '*' ? anything : `\\${sign}`));

// Nearly every text holds no secret, and proving that with regular expressions costs more than writing the text.
// One loop over its characters collects the hints that every secret gives. A false hint costs only time.

// What a text has been seen to hold, as bits.
/** The first three letters of one of the given words. */
export const NAME = 1;
/** The start of a word that leads up to a shape, such as `Bearer`, or a run as long as a token or a card number. */
export const SHAPE = 2;
export const SEPARATOR = 4;
export const AT_SIGN = 8;
export const PERCENT = 16;
export const BACKSLASH = 32;
export const QUOTE = 64;
/** Any other character that may not stand between JSON's quotes as it is. */
export const UNSAFE = 128;

const SHAPE_WORDS = ['bearer', 'basic', 'eyj', 'begin'];
/** The shortest token, and the shortest card number, is this long. */
const LONG_RUN = 14;

/** Letters are numbered from 1 to 26 in either case, and three such numbers make a trigram. */
const LOWER_CASE_BIT = 0x20;
const BEFORE_A = 0x60;
const LETTERS = 26;
const BITS_PER_LETTER = 5;
const TRIGRAM_MASK = 0x7fff;
const ZERO = 0x30;
const NINE = 0x39;
const HYPHEN = 0x2d;
const UNDERSCORE = 0x5f;
/** Between these there is no control, no line separator and no half of a surrogate pair. */
const FIRST_SAFE = 0xa0;
const LAST_SAFE = 0x2027;

/** V8 reads a text that was joined or sliced through a pointer, so a longer one than this is faster read in a copy. */
const LONGEST_READ_IN_PLACE = 40;

function hintsOfSign(sign: string): number {
  if (sign === '"') return QUOTE;
  if (/[:=>&]/.test(sign)) return SEPARATOR;
  if (sign === '@') return AT_SIGN;
  if (sign === '%') return PERCENT;
  if (sign === '\\') return BACKSLASH | UNSAFE;
  return /[ -~]/.test(sign) ? 0 : UNSAFE;
}

/** Some tokens have a dot after their prefix, and that of a one-time link follows a slash. */
const shortestTokenAfter = (sign: string): number => (sign === '.' ? 10 : sign === '/' ? 12 : LONG_RUN);

const tableOfAscii = (valueOf: (character: string) => number): Uint8Array =>
  Uint8Array.from({ length: 128 }, (_, code) => valueOf(String.fromCharCode(code)));

/** Returns a function that gives a text's hints. `words` are in lower case. */
export function hintFinder(words: string[]): (text: string) => number {
  const signHints = tableOfAscii(hintsOfSign);
  const tokenLengths = tableOfAscii(shortestTokenAfter);
  const trigramHints = new Uint8Array(TRIGRAM_MASK + 1);
  for (const word of words) trigramHints[trigramOf(word)]! |= NAME;
  for (const word of SHAPE_WORDS) trigramHints[trigramOf(word)]! |= SHAPE;
  // A word that does not begin with three letters gives no hint, so any text may hold it.
  const seenAtStart = words.every((word) => /^[a-z]{3}/.test(word)) ? 0 : NAME;

  // This loop sees every character that is logged. It calls no helper, because that measurably slows it.
  return (given) => {
    // This is the cheapest way to a copy, and the case of a letter gives no hint.
    const text = given.length > LONGEST_READ_IN_PLACE ? given.toLowerCase() : given;
    const { length } = text;
    let seen = seenAtStart;
    let trigram = 0;
    let digits = 0;
    /** A run of letters, digits, hyphens and underscores that gets as far as this index may be a token. */
    let tokenEnd = LONG_RUN;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      const letter = (code | LOWER_CASE_BIT) - BEFORE_A;
      if (letter > 0 && letter <= LETTERS) {
        // Only letters enter a trigram, since a name is judged without its separators.
        trigram = ((trigram << BITS_PER_LETTER) | letter) & TRIGRAM_MASK;
        seen |= trigramHints[trigram]!;
        digits = 0;
      } else if (code >= ZERO && code <= NINE) {
        digits++;
        if (digits === LONG_RUN) seen |= SHAPE;
      } else if (code !== HYPHEN && code !== UNDERSCORE) {
        const isAscii = code < 128;
        seen |= isAscii ? signHints[code]! : code >= FIRST_SAFE && code <= LAST_SAFE ? 0 : UNSAFE;
        if (index >= tokenEnd) seen |= SHAPE;
        tokenEnd = index + 1 + (isAscii ? tokenLengths[code]! : LONG_RUN);
      }
    }
    return length >= tokenEnd ? seen | SHAPE : seen;
  };
}

const trigramOf = (word: string): number =>
  [...word.slice(0, 3)].reduce(
    (trigram, letter) => (trigram << BITS_PER_LETTER) | (letter.charCodeAt(0) - BEFORE_A),
    0,
  );

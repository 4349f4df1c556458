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
const LETTER = 256;
const DIGIT = 512;
const JOINER = 1024;

const SHAPE_WORDS = ['bearer', 'basic', 'eyj', 'begin'];
const LONG_RUN = 12;
/** A letter's last five bits are the same in either case, and three of those make a trigram. */
const BITS_PER_LETTER = 5;
const LETTER_MASK = 0x1f;
const TRIGRAM_MASK = 0x7fff;
/** Between these there is no control, no line separator and no half of a surrogate pair. */
const FIRST_SAFE = 0xa0;
const LAST_SAFE = 0x2027;

function bitsOf(character: string): number {
  if (/[a-z]/i.test(character)) return LETTER;
  if (/\d/.test(character)) return DIGIT;
  if (/[_-]/.test(character)) return JOINER;
  if (character === '"') return QUOTE;
  if (/[:=>&]/.test(character)) return SEPARATOR;
  if (character === '@') return AT_SIGN;
  if (character === '%') return PERCENT;
  if (character === '\\') return BACKSLASH | UNSAFE;
  return /[ !#-~]/.test(character) ? 0 : UNSAFE;
}

/** Returns a function that gives a text's hints. `words` are in lower case. */
export function hintFinder(words: string[]): (text: string) => number {
  const bitsOfAscii = Uint16Array.from({ length: 128 }, (_, code) => bitsOf(String.fromCharCode(code)));
  const bitsOfTrigram = new Uint8Array(TRIGRAM_MASK + 1);
  for (const word of words) bitsOfTrigram[trigramOf(word)]! |= NAME;
  for (const word of SHAPE_WORDS) bitsOfTrigram[trigramOf(word)]! |= SHAPE;
  // A word that does not begin with three letters gives no hint, so any text may hold it.
  const seenAtStart = words.every((word) => /^[a-z]{3}/.test(word)) ? 0 : NAME;

  // This loop sees every character that is logged. It calls no helper, because that measurably slows it.
  return (text) => {
    const { length } = text;
    let seen = seenAtStart;
    let trigram = 0;
    let run = 0;
    let digits = 0;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      const bits = code < 128 ? bitsOfAscii[code]! : code >= FIRST_SAFE && code <= LAST_SAFE ? 0 : UNSAFE;
      if (bits === LETTER) {
        // Only letters enter a trigram, since a name is judged without its separators.
        trigram = ((trigram << BITS_PER_LETTER) | (code & LETTER_MASK)) & TRIGRAM_MASK;
        seen |= bitsOfTrigram[trigram]!;
        digits = 0;
        run++;
      } else if (bits === DIGIT) {
        digits++;
        run++;
        if (digits === LONG_RUN) seen |= SHAPE;
      } else {
        seen |= bits;
        run = bits === JOINER ? run + 1 : 0;
      }
      if (run === LONG_RUN) seen |= SHAPE;
    }
    return seen;
  };
}

const trigramOf = (word: string): number =>
  [...word.slice(0, 3)].reduce(
    (trigram, letter) => (trigram << BITS_PER_LETTER) | (letter.charCodeAt(0) & LETTER_MASK),
    0,
  );

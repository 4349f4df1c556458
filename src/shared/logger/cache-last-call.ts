import { flatten } from '../record/flatten.js';

/**
 * Wraps a function that makes text, so that a call with the same arguments as the last returns the same text.
 * It runs several times for each record, so it names four arguments: a rest parameter would allocate an array.
 */
export function cacheLastCall<A, B, C, D>(
  encode: (a: A, b: B, c: C, d: D) => string,
): (a: A, b?: B, c?: C, d?: D) => string {
  let lastA: unknown, lastB: unknown, lastC: unknown, lastD: unknown;
  let text = '';
  let isFlattened = false;

  return (a, b, c, d) => {
    const isRepeat = a === lastA && b === lastB && c === lastC && d === lastD;
    if (!isRepeat) {
      text = encode(a, b!, c!, d!);
      lastA = a;
      lastB = b;
      lastC = c;
      lastD = d;
      isFlattened = false;
    } else if (!isFlattened) {
      // Flattening copies the text, which pays only once it has proved to be used again.
      text = flatten(text);
      isFlattened = true;
    }
    return text;
  };
}

import { flatten } from '../record/flatten.js';

/**
 * Wraps a function that makes text, so that a call with the same arguments as the last returns the same text.
 * It runs several times for each record, so it names four arguments: a rest parameter would allocate an array.
 */
export function cacheLastCall<A, B, C, D>(
  encode: (a: A, b: B, c: C, d: D) => string,
): (a: A, b?: B, c?: C, d?: D) => string {
  let lastArguments: [a?: A, b?: B, c?: C, d?: D] = [];
  let text = '';
  let isFlattened = false;

  return (a, b, c, d) => {
    const isRepeat =
      a === lastArguments[0] && b === lastArguments[1] && c === lastArguments[2] && d === lastArguments[3];
    if (!isRepeat) {
      text = encode(a, b!, c!, d!);
      lastArguments = [a, b, c, d];
      isFlattened = false;
    } else if (!isFlattened) {
      // Flattening copies the text, which pays only once it has proved to be used again.
      text = flatten(text);
      isFlattened = true;
    }
    return text;
  };
}

// Finds where a JSON object ends, or the first sign that it is none, in text that is still arriving.
import { LINE_LIMITS } from '../../shared/wire/batch.js';

export type Scan =
  /** `keys` are those of the top level, as they are written. */
  | { outcome: 'whole'; end: number; keys: string[] }
  | { outcome: 'unfinished' }
  /** With `skipTo`, the objects before that place are not worth a scan of their own. */
  | { outcome: 'invalid'; reason: string; skipTo?: number };

export const CUT_SHORT = 'the record is cut short';
const TRAILING_COMMA = 'not valid JSON: a trailing comma stands before a closing } or ]';

/** What a collector takes, which is also shallow enough for code that recurses. */
const MAX_DEPTH = LINE_LIMITS.depth;

const STRING_BODY = String.raw`"[^"\\\0-\x1f]*(?:\\(?:["\\/bfnrt]|u[\da-fA-F]{4})[^"\\\0-\x1f]*)*`;
const NUMBER = String.raw`-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?`;
const SCALAR = new RegExp(`${STRING_BODY}"|${NUMBER}|true|false|null`, 'y');
/** The start of a token, and then the end of the text or of the line. */
const TORN_TOKEN = new RegExp(String.raw`(?:${STRING_BODY}(?:\\\w{0,4})?|[\w.+-]*)(\r?\n|\r?$)`, 'y');

/** The tokens that may come next are listed in a string, where `"` is a key and `v` a string, number or literal. */
const VALUE = 'v{[';

export function scanObject(text: string, start: number): Scan {
  const closers: string[] = [];
  const keys: string[] = [];
  let expected = '{';
  let at = start;
  let hasTrailingComma = false;
  let previous = '';

  do {
    while (text[at] === ' ' || text[at] === '\n' || text[at] === '\r' || text[at] === '\t') at++;
    const first = text[at] ?? '"';
    const kind = '{}[],:'.includes(first) || (first === '"' && expected[0] === '"') ? first : 'v';
    // The scan goes on past a trailing comma, so that all of the object is one fault.
    if (previous === ',' && kind === closers.at(-1)) hasTrailingComma = true;
    else if (!expected.includes(kind)) return failureAt(text, at);
    previous = kind;

    let end = at + 1;
    if (kind === '"' || kind === 'v') {
      SCALAR.lastIndex = at;
      if (!SCALAR.test(text)) return failureAt(text, at);
      end = SCALAR.lastIndex;
    }
    if (kind === '{' || kind === '[') {
      if (closers.push(kind === '{' ? '}' : ']') > MAX_DEPTH) {
        return { outcome: 'invalid', reason: `nested more than ${MAX_DEPTH} levels deep`, skipTo: at };
      }
      expected = kind === '{' ? '"}' : `${VALUE}]`;
    } else if (kind === '"') {
      if (closers.length === 1) keys.push(text.slice(at, end));
      expected = ':';
    } else if (kind === ':' || kind === ',') {
      expected = kind === ',' && closers.at(-1) === '}' ? '"' : VALUE;
    } else {
      if (kind !== 'v') closers.pop();
      expected = closers.at(-1) === '}' ? ',}' : ',]';
    }
    at = end;
  } while (closers.length);

  if (hasTrailingComma) return { outcome: 'invalid', reason: TRAILING_COMMA, skipTo: at };
  return { outcome: 'whole', end: at, keys };
}

/** The same for a string, a number or a literal. */
export function scanScalar(text: string, start: number): Scan {
  SCALAR.lastIndex = start;
  // A number may go on in the text that is still to come.
  const isWhole =
    SCALAR.test(text) && (text[start] === '"' || /[\s,\]}]/.test(text.charAt(SCALAR.lastIndex)));
  return isWhole ? { outcome: 'whole', end: SCALAR.lastIndex, keys: [] } : failureAt(text, start);
}

/** Such as `NaN` or `None`, which are whole but are not JSON. */
const isForeignWord = (token: string): boolean =>
  /^-?[a-z]/i.test(token) && !['true', 'false', 'null'].some((literal) => literal.startsWith(token));

function failureAt(text: string, at: number): Scan {
  TORN_TOKEN.lastIndex = at;
  const torn = TORN_TOKEN.exec(text);
  if (torn && !torn[1]!.endsWith('\n')) return { outcome: 'unfinished' };
  // The writer stopped, and the next record began on a new line or right there.
  const isCutShort =
    (torn && !isForeignWord(torn[0].trim())) || text[at - 1] === '\n' || text.startsWith('emLog"', at);
  const found = text.slice(at, at + 30).split(/\r?\n/)[0];
  return { outcome: 'invalid', reason: isCutShort ? CUT_SHORT : `not valid JSON at: ${found}` };
}

// Finds "a secret name, a separator, a value" in a text. A `+` counts as a space, because forms encode one so.
import type { SecrecyOf } from './names.js';
import { matchAt, type Span } from './span.js';

/**
 * `upToName` is tried on the text that ends with a secret name, and `separator` on what follows it. `bareValue`
 * reads a value that has no quotes. A row without one marks prose, which is kept.
 */
type Syntax = [upToName: RegExp, separator: RegExp, bareValue?: RegExp];

const ANY_NAME = /^/;
const UP_TO_SPACE = /[^\s"']*[^\s"'\\,;)}]/y;

/** The first row that fits decides. */
const SYNTAXES: Syntax[] = [
  // Failed authorization: user 7 lacks role admin
  [/[\w:] [a-z]+$/, /: (?!basic|bearer|token)[a-z]+ (?!for|and)([a-z]+|\d+)(?![^\s,.])/y],
  // Unexpected token: punc
  [/\w token$/, /: ([a-z]{1,10}|["']?\W)(?![^\s"'])/y],
  // Cookie: a=1; b=2
  [/\b(authorization|cookie)$/i, /:[ +]*/y, /[^\n"]*[^\n"\\]/y],
  // POST /oauth/token: 401
  [/\/[\w.-]+$/, /:/y],
  // <password>x</password>
  [/<[\w:.-]+$/, /([ +][^<>]{0,99})?>\s*/y, /<!\[[^]*?(]]>|$)|[^<]+(?=<\/)/y],
  // --token x, and ["--token", "x"]
  [/--[\w.-]+$/, /[ +]+(?![ +-]|(is|or|must) )|", ?(?="[^-])/y, UP_TO_SPACE],
  // "cvv": 123, and { "name": "DB_PASSWORD", "value": "x" }
  [ANY_NAME, /["'](,[\s+]*"?value"?)?[\s+]*:[\s+]*/y, /[^\s"',}\]]+/y],
  // password=x, user[password]=x, password = x and 'password' => x
  [ANY_NAME, /["']?]?([ +]*=>[ +]*|[ +]+=+[ +]*|=|%3D)/y, /[^\s&#;"']*[^\s&#;"'\\]/y],
  // X-Api-Key: x
  [ANY_NAME, /:(?!:)[ \t+]*/y, UP_TO_SPACE],
];

/** Judging a name costs more than finding it, so the group tells whether any separator follows. */
const WORD = /%[\dA-F]{2}|[\w.-]+(?=(%3D|["'\] +]*[:=>,]|[ +][\w:]+=)?)/g;
/** `upToName` needs no more of the text than this. */
const LOOK_BACK = 80;
/** No value, or the placeholder of one in a SQL statement. */
const BLANK = /(null|undefined|true|false|\?|\$\d\d?)(?![^\s,;&)}"'\\])/y;
/** A quote inside is escaped with a backslash or, as in SQL, doubled. */
const QUOTED = /"(?:\\[^]|[^"])*|'(?:\\[^]|''|[^'])*/y;
const BRACKET_OR_STRING = /([[{])|([\]}])|"(?:\\[^]|[^"])*"?/g;

/**
 * Adds the place of each secret name's value. The end of a value may be the next name, so the search goes on from
 * just before it. It reads no more of a value again, which keeps it linear.
 */
export function findAssignments(text: string, secrecyOf: SecrecyOf, spans: Span[]): void {
  let word = matchAt(WORD, text, 0);
  while (word) {
    const nameEnd = WORD.lastIndex;
    const secrecy = word[1] || word[0].startsWith('--') ? secrecyOf(word[0]) : undefined;
    const span = secrecy && valueAfter(text, nameEnd, secrecy === 'unlessBlank');
    if (span && span[1] > span[0]) spans.push(span);
    word = matchAt(WORD, text, Math.max(nameEnd, span ? span[1] - LOOK_BACK : 0));
  }
}

function valueAfter(text: string, nameEnd: number, keepsBlank: boolean): Span | undefined {
  const before = text.slice(Math.max(0, nameEnd - LOOK_BACK), nameEnd);
  const [, separator, bareValue] =
    SYNTAXES.find(([upToName, after]) => matchAt(after, text, nameEnd) && upToName.test(before)) ?? [];
  if (!bareValue) return undefined;
  const start = separator!.lastIndex;
  if (keepsBlank && matchAt(BLANK, text, start)) return undefined;
  if (matchAt(QUOTED, text, start)) return [start + 1, QUOTED.lastIndex];

  if (!matchAt(bareValue, text, start)) return undefined;
  const isJson = text.startsWith('":', nameEnd);
  return [start, Math.max(bareValue.lastIndex, endOfBrackets(text, start)), isJson ? '"' : ''];
}

/** The end of the list or object that begins here, if one does. */
function endOfBrackets(text: string, start: number): number {
  if (text[start] !== '[' && text[start] !== '{') return start;
  let depth = 0;
  for (let match = matchAt(BRACKET_OR_STRING, text, start); match; match = BRACKET_OR_STRING.exec(text)) {
    if (match[1]) depth++;
    if (match[2]) depth--;
    if (depth === 0) return BRACKET_OR_STRING.lastIndex;
  }
  return text.length;
}

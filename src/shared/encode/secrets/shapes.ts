// Secrets that are known by their own form. A `+` counts as a space, because forms encode a space that way.
import { attempt } from '../../guards/diagnostics.js';
import { matchAt, type Span } from './span.js';

/**
 * A pattern's first group, if it has one, leads up to the secret and is kept. To stay linear, a pattern either
 * fails within a bounded distance or consumes what it has read, and leaves the rest of the decision to `confirm`.
 */
type Shape = [pattern: RegExp, confirm?: (secret: string) => unknown];

/** The prefixes that providers document. Those that also begin ordinary names need an unbroken run after them. */
export const PREFIXED_TOKEN =
  /\b(?:(?:gh[pousr]_|github_pat_|glpat-|[sr]k_(?:live|test)_|whsec_|xox[a-z]-|xapp-|sk-(?:proj|ant|svcacct)-|shpat_|do[opr]_v1_|AIza|GOCSPX-|ya29\.|SG\.|hvs\.|pypi-Ag)[\w-]{10}|(?:sk-|npm_|hf_)[a-zA-Z\d]{20}|A[KS]IA[A-Z\d]{16})[\w-]*(?:\.[\w-]{16,})*/g;

const SHAPES: Shape[] = [
  [PREFIXED_TOKEN],
  // A JSON Web Token.
  [/\beyJ[\w-]{6}[\w.-]*/g, (jwt) => jwt.includes('.')],
  // A bearer value needs a digit, a sign or 16 letters, to tell it from "bearer of bad news".
  [/\b(bearer[ +]+)(?:[a-z]{0,15}[\d_~+/=-]|[a-z]{16})[\w.~+/=-]*/gi],
  [/\b(basic[ +])[a-z\d+/]{4,}=*/gi, (base64) => attempt(() => /^[ -~]*:/.test(atob(base64)))],
  [/-----BEGIN[ +A-Z]{1,12}PRIVATE[^]*?(?:END[ +A-Z]{12,30}-----|$)/g],
  // A URL's user and password. Digits after the colon are a port; anything else is a password, with any signs.
  [/(:\/\/)(?:[^\s/?#":@[]*:(?!\d+[/?#])[^\s"]{0,99}|[^\s/?#"]+)(?=@)/g],
  // In a URL, these carry signatures and one-time codes. A short `code` is taken for a product's.
  [
    /([?&#](?:key|auth|pass|sig|[\w-]{0,9}signature)=|(?:[?&#]code|\bsid|session)=(?=[^\s&]{16}))[^\s&#"']*[^\s&#"'\\]/gi,
  ],
  // A one-time link or a webhook. A segment with a file's extension, or of lower-case words, is an ordinary path.
  [
    /((?:reset|verify|confirm|invite|magic|password|token)(?:[_-][a-z]{1,12})?\/|slack\.com\/services\/\w+\/\w+\/)[\w-]{12,}(?![\w-]|\.\w)/g,
    (segment) => /[\dA-Z]/.test(segment),
  ],
  // Times and most numeric ids begin with digits that no card has, and digits after a `.` are a fraction.
  [/(^|[^\w.-])(?:[3-6]\d|2[2-7])\d\d(?:\d{10,15}|(?:[ +-]\d{4}){3}|[ +-]\d{6}[ +-]\d{4,5})\b/g, passesLuhn],
];

/**
 * A text that has any of the shapes matches this, and most others do not, which spares a page from compiling and
 * running them all. No token begins with three hex digits, so an id is not taken for a sign. The `i`
 * flag would double the time to compile it.
 */
export const SIGN_OF_SHAPE =
  /\b(?:(?![\da-f]{3})[\w-]{14}|\d{4}[ +-]?\d{4}|eyJ|BEGIN|[Bb][Ee][Aa][Rr][Ee][Rr]|[Bb][Aa][Ss][Ii][Cc])|[./][\w-]{10}|[@=]/;

/** A pattern that matches wherever a shape does, and in one search. */
export const anyShapePattern = (): RegExp =>
  new RegExp(SHAPES.map(([pattern]) => pattern.source).join('|'), 'i');

function passesLuhn(number: string): boolean {
  const digits = number.match(/\d/g)!.reverse();
  const sum = digits.reduce((total, digit, index) => {
    const weighted = Number(digit) * (index % 2 ? 2 : 1);
    return total + (weighted > 9 ? weighted - 9 : weighted);
  }, 0);
  return sum % 10 === 0;
}

/** Adds the place of each secret that has a known form. */
export function findShapes(text: string, spans: Span[]): void {
  if (!SIGN_OF_SHAPE.test(text)) return;
  for (const [pattern, confirm] of SHAPES) {
    for (let match = matchAt(pattern, text, 0); match; match = pattern.exec(text)) {
      const start = match.index + (match[1]?.length ?? 0);
      const end = pattern.lastIndex;
      if (!confirm || confirm(text.slice(start, end))) spans.push([start, end]);
    }
  }
}

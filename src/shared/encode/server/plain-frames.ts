// Most of an error's text is its stack's frames. One pattern proves that they hold no secret and need no escape but
// that of their newlines, in a fraction of the time that a search would take.
import { attempt } from '../../guards/diagnostics.js';
import { PREFIXED_TOKEN } from '../secrets/shapes.js';
import { matchAt } from '../secrets/span.js';

/** A shorter text is not worth a search for frames. */
const SHORTEST_STACK = 120;

/** Every provider's prefix has one of these signs, and at least ten more of the token follow the first of them. */
const SIGN = '[_.I-]';
/** V8 matches a repetition much faster when it is written out. */
const TEN_MORE = '[\\w-]'.repeat(10);
/** The letters and digits that need no second look. A `J` may be that of a JSON Web Token's `eyJ`. */
const QUIET = 'a-zA-HK-Z\\d';

/** Words with these other characters between them. Only at a sign does it look back for the start of a token. */
function withoutTokens(punctuation: string): string {
  const quiet = `[${QUIET}${punctuation}]*`;
  const restOfToken = `(?=${TEN_MORE})(?<=(?=${PREFIXED_TOKEN.source})\\b[${QUIET}]+.)`;
  return `${quiet}(?:(?:${SIGN}(?!${restOfToken})|J(?<!eyJ))${quiet})*`;
}

/** V8's frames through local files, up to the end of a text. They have no room for a secret name's value. */
function framesPattern(): RegExp {
  const name = withoutTokens('$<>');
  const caller = `${name} (?:\\[as ${name}] )?\\(`;
  const file = `(?:node:|file:///)?${withoutTokens('$/@+~[\\]')}`;
  const place = `(?:${file}:\\d+:\\d+|<anonymous>|index \\d+)`;
  return new RegExp(`(?:\\n    at (?:async |new )?(?:${caller})?${place}\\)?)+$`, 'y');
}

/** A page may import this through `emlog/errors`, and Safari cannot look behind before 16.4. */
const PLAIN_FRAMES = /* @__PURE__ */ attempt(framesPattern);

/** Where the frames of a stack begin, if they are all plain. Otherwise -1. */
export function startOfPlainFrames(text: string): number {
  const start = text.length > SHORTEST_STACK ? text.indexOf('\n    at ') : -1;
  return start >= 0 && PLAIN_FRAMES && matchAt(PLAIN_FRAMES, text, start) ? start : -1;
}

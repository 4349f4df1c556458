// Spares a server the full search of the texts that cannot hold a secret. A property test holds it to the same
// result as the full search.
import { attempt } from '../../guards/diagnostics.js';
import type { RedactOptions } from '../redaction.js';
import { normalizeName } from '../secrets/names.js';
import { anyShapePattern } from '../secrets/shapes.js';
import { escapeText, wildcards } from '../text.js';
import { AT_SIGN, BACKSLASH, hintFinder, NAME, PERCENT, QUOTE, SEPARATOR, SHAPE, UNSAFE } from './hints.js';
import { startOfPlainFrames } from './plain-frames.js';

/** Every built-in secret name, and every name that is secret in a URL, holds one of these. */
const NAME_WORDS =
  'pass pwd secret token jwt cred key auth cookie card cvv cvc ssn pin otp sig code sess sid'.split(' ');
const ANY_SHAPE = /* @__PURE__ */ anyShapePattern();
const ENTITY = /&#?\w+;/;
const PERCENT_ESCAPE = /%[0-7][\da-f]/i;

/** Returns a function that scrubs and escapes a text, and calls `scrub` only if the text may hold a secret. */
export function quickEscaper(
  { keys = [], patterns = [] }: RedactOptions,
  scrub: (text: string) => string,
): ((text: string) => string) | undefined {
  // The app's own patterns may match anything.
  if (patterns.length) return undefined;
  const words = [...NAME_WORDS, ...keys.map(normalizeName)];
  const hintsOf = hintFinder(words);
  const anyWord = new RegExp(words.map(withAnySeparators).join('|'), 'i');

  /** Each hint is followed up by the one search that can dismiss it. */
  function mayHoldSecret(text: string, hints: number): boolean {
    if (hints & BACKSLASH || (hints & SEPARATOR && text.includes(';') && ENTITY.test(text))) return true;
    if (hints & NAME && (hints & SEPARATOR || text.includes('--')) && anyWord.test(text)) return true;
    if ((hints & SHAPE || (hints & AT_SIGN && hints & SEPARATOR)) && ANY_SHAPE.test(text)) return true;
    if (!(hints & PERCENT && PERCENT_ESCAPE.test(text))) return false;
    // The full search reads an encoded space as a `+`.
    const decoded = attempt(() => decodeURIComponent(text.replaceAll('%20', '+')));
    return decoded === undefined || decoded.includes('%') || mayHoldSecret(decoded, hintsOf(decoded));
  }

  function escape(text: string): string {
    const hints = hintsOf(text);
    if (!hints) return text;
    if (mayHoldSecret(text, hints)) return escapeText(scrub(text));
    if (hints & UNSAFE) return escapeText(text);
    return hints & QUOTE ? text.replaceAll('"', '\\"') : text;
  }

  return (text) => {
    const framesAt = startOfPlainFrames(text);
    if (framesAt < 0) return escape(text);
    return escape(text.slice(0, framesAt)) + text.slice(framesAt).replaceAll('\n', '\\n');
  };
}

/** The source of a RegExp that finds `dateofbirth` in `date_of_birth`. */
const withAnySeparators = (word: string): string =>
  [...word].map((letter) => wildcards(letter, '\\*')).join('[_.-]*');

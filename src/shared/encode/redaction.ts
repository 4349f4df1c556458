import { attempt } from '../guards/diagnostics.js';
import { checkFields, listOf, matches, must } from '../guards/option-checks.js';
import { tagOf } from '../guards/safe-access.js';
import { secrecyByName, type SecrecyOf } from './secrets/names.js';
import { maskSecrets } from './secrets/scan.js';

/** Additions to, and exemptions from, the built-in redaction. */
export interface RedactOptions {
  /** Keys to mask at any depth, in any case and with any separator. */
  keys?: readonly string[];
  /** Paths to mask from the top of the data, context or error, such as `user.email` or `cards.*.holder`. */
  paths?: readonly string[];
  /** Patterns to mask inside every string. */
  patterns?: readonly RegExp[];
  /** Keys to keep although they look secret. */
  allow?: readonly string[];
  /** What stands in a secret's place: a text, or a function of the secret and of its key, if it has one. */
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- the app knows what its keys hold
  censor?: string | ((secret: any, key?: string) => string | undefined);
}

export interface Redaction {
  secrecyOf: SecrecyOf;
  /** The text to write in a secret's place. */
  mask(secret: unknown, key?: string): string;
  /** Masks the secrets inside a text. */
  scrub(text: string): string;
  /** The app's own additions, or undefined if redaction is off. */
  options: RedactOptions | undefined;
}

const REDACTED = '[Redacted]';

export function createRedaction(option: RedactOptions | readonly string[] | boolean = true): Redaction {
  const options = checkRedactOptions(option);
  const { keys = [], patterns = [], allow = [], censor } = options;
  const ownPatterns = patterns.map(
    (pattern) => new RegExp(pattern, pattern.flags.replace(/[gy]/g, '') + 'g'),
  );
  const secrecyOf = option ? secrecyByName(keys, allow) : () => undefined;

  function mask(secret: unknown, key?: string): string {
    const text = typeof censor === 'function' ? attempt(() => censor(secret, key)) : censor;
    return typeof text === 'string' ? text : REDACTED;
  }

  const maskMatches = (text: string, pattern: RegExp): string =>
    text.replace(pattern, (secret) => mask(secret));

  function scrub(text: string): string {
    if (option) text = maskSecrets(text, secrecyOf, mask);
    return ownPatterns.length ? ownPatterns.reduce(maskMatches, text) : text;
  }

  return { secrecyOf, mask, scrub, options: option ? options : undefined };
}

function checkRedactOptions(option: RedactOptions | readonly string[] | boolean): RedactOptions {
  if (typeof option === 'boolean') return {};
  // The short form is one list. As paths its keys are harmless, and as keys its paths match nothing.
  const options = (Array.isArray(option) ? { keys: option, paths: option } : option) as RedactOptions;
  const names = listOf('strings', matches(/./));
  checkFields(
    options,
    {
      keys: names,
      paths: names,
      allow: names,
      patterns: listOf('RegExps', (each) => tagOf(each) === 'RegExp'),
      censor: must('a string or a function', (value) => /string|function/.test(typeof value)),
    },
    'redact',
  );
  return options;
}

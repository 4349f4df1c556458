import { checkFields, listOf, matches } from '../guards/option-checks.js';
import { tagOf } from '../guards/safe-access.js';
import { wildcards } from './text.js';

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
}

export interface Redaction {
  isSecretKey(key: string): boolean;
  /** Masks the secrets inside a text, in time linear in its length. */
  scrub(text: string): string;
  /** A text that does not match can be written between quotes as it is. */
  needsCare: RegExp;
  /** True if a text needs no more than its line breaks escaped. */
  isPlainLines(text: string): boolean;
  paths: readonly string[];
}

export const REDACTED = '[Redacted]';

/**
 * A key, without its case and separators, is secret when it ends in one of these. So `newPassword` and
 * `x-api-key` are, while `passwordPolicy` and `maxTokens` are not.
 */
const SECRET_ENDING =
  /(pass(words?|wd|phrase|code)|pwd|secrets?|token|(access|refresh|auth)tokens|jwt|credentials?|(api|access|private|secret|signing|encryption)keys?|authorization|cookies?|card(number|num|no)|(credit|debit)card|cv[vc]|ssn)(hash|confirm(ation)?|value|header|\d)?$/;
/** These are secret only as a whole key: `bypass`, `author` and `discard` are not. */
const SECRET_KEY = /^(pass|auth|card|pin|otp)$/;

const JWT = /(^|[^\w-]|%3D|%20)eyJ[\w-]{6,}\.[\w-]*(?:\.[\w-]*)*/g;
/** A value needs a digit, a sign or 16 letters, to tell it from "bearer of bad news". */
const BEARER = /\b(bearer +)(?:[a-z]{0,15}[\d_~+/=-]|[a-z]{16})[\w.~+/=-]*/gi;
const CREDENTIAL_HEADER = /\b((?:authorization|cookie): *)[^\n"]+/gi;
const URL_CREDENTIALS = /(:\/\/)[^\s/?#"]+(?=@)/g;
/** In a URL, these carry signatures and one-time codes. A short `code` is taken for a product's. */
const URL_PARAMETER = /([?&#](?:key|auth|pass|sig|[\w-]{0,9}signature|code(?==[^\s&]{16}))=)[^\s&#"']+/gi;

/** Every built-in secret inside a text has one of these words, or one of the signs `"`, `%`, `=` and `@`. */
const SECRET_WORD = /eyJ|bearer |ation:|okie:/i;
/** Those signs, and all that JSON must escape but a line break. */
const SPECIAL_CHARACTER = /[^\n !#$&-<>?A-[\]-~]/;

const normalize = (key: string): string => key.toLowerCase().replace(/[\s_.-]/g, '');

/** Matches the paths that the encoder builds: `$.user.email`. Both `a[*].b` and `a.*.b` are read. */
export function pathPattern(paths: readonly string[]): RegExp | undefined {
  const patterns = paths.map((path) => wildcards(path.replace(/\[(.*?)]/g, '.$1'), '[^.]*'));
  return patterns.length ? new RegExp(`^\\$\\.(?:${patterns.join('|')})$`) : undefined;
}

export function createRedaction(option: RedactOptions | readonly string[] | boolean = true): Redaction {
  const { keys = [], paths = [], patterns = [], allow = [] } = checkRedactOptions(option);
  const added = keys.map(normalize);
  const allowed = allow.map(normalize);
  const ownPatterns = patterns.map(
    (pattern) => new RegExp(pattern, pattern.flags.replace(/[gy]/g, '') + 'g'),
  );

  function isSecretKey(key: string): boolean {
    const name = normalize(key);
    return (
      !!option &&
      (SECRET_ENDING.test(name) || SECRET_KEY.test(name) || added.includes(name)) &&
      !allowed.includes(name)
    );
  }

  // For a long text, two simple searches are quicker than one for either.
  const hasNoSecret = (text: string): boolean => !SPECIAL_CHARACTER.test(text) && !SECRET_WORD.test(text);

  function scrub(text: string): string {
    if (option && !hasNoSecret(text)) {
      for (const secret of [JWT, CREDENTIAL_HEADER, BEARER, URL_CREDENTIALS, URL_PARAMETER]) {
        text = text.replace(secret, `$1${REDACTED}`);
      }
      text = maskAssignments(text, isSecretKey);
    }
    for (const pattern of ownPatterns) text = text.replace(pattern, REDACTED);
    return text;
  }

  // The app's own patterns may match anything, so with those no text is spared the search.
  const needsCare = patterns.length
    ? /^/
    : new RegExp(`${SPECIAL_CHARACTER.source}|\n|${SECRET_WORD.source}`, 'i');
  const isPlainLines = (text: string): boolean => !patterns.length && hasNoSecret(text);
  return { isSecretKey, scrub, needsCare, isPlainLines, paths };
}

/** Masks the value in `name=value` and `"name":"value"`, as URLs, connection strings and JSON text have them. */
function maskAssignments(text: string, isSecretKey: (key: string) => boolean): string {
  // A name is tried only from its first character, which is what keeps the search linear.
  const assignment = /(?:^|%26|%3F|[^\w-])([\w-]+)(?:]?=|%3D|(": ?))/g;
  const bareValue = /"[^"]*"?|'[^']*'?|[^\s&#;"']*/y;
  const jsonValue = /"(?:[^"\\]|\\.)*"?|\d*/y;
  let masked = '';
  let copiedTo = 0;
  for (let match = assignment.exec(text); match; match = assignment.exec(text)) {
    const start = assignment.lastIndex;
    const value = match[2] ? jsonValue : bareValue;
    value.lastIndex = start;
    if (isSecretKey(match[1]!) && value.exec(text)![0]) {
      masked += text.slice(copiedTo, start) + (match[2] ? `"${REDACTED}"` : REDACTED);
      copiedTo = value.lastIndex;
      assignment.lastIndex = copiedTo;
    } else {
      // The `=` may itself come just before a name, as in `next=token=…`.
      assignment.lastIndex--;
    }
  }
  return masked + text.slice(copiedTo);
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
    },
    'redact',
  );
  return options;
}

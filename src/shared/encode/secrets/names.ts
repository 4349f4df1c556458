// Which names say that their value is a secret. The same rules judge an object's keys and the names in a text.

/**
 * A name, without its case and separators, is secret when it ends in one of these. So `newPassword` and
 * `x-api-key` are, while `passwordPolicy` and `maxTokens` are not.
 */
const SECRET_ENDING =
  /(pass(words?|wd|phrase|code)|(db|smtp|user)pass|pwd|secrets?|token|(access|refresh|auth)tokens|jwt|credentials?|(api|access|private|secret|signing|encryption|master|account|subscription|stripe)keys?|authorization|cookies?|card(number|num|no)|(credit|debit)card|cv[vc]|ssn|sessid|(j|net)sessionid|connectsid)(hash|confirm(ation)?|repeat|again|value|header|\d)?$/;
/** These are secret only as a whole name: `bypass`, `author` and `discard` are not. */
const WHOLE_NAME = /^(pass|auth|card|pin|otp)$/;
/** These are told by their spelling: environment variables, and the session cookies of Django, Rails and Laravel. */
const SECRET_SPELLING = /_(KEY|PASS)$|\b(sessionid|(_\w*|laravel)_session)$/;
const LOOK_ALIKE = /([iI]ssn|ISSN|(PUBLIC|PRIMARY|CACHE)_KEY)$/;

/** A longer name is judged by this much of its end. */
const LONGEST_NAME = 64;

/**
 * How much of a name's value is masked. A built-in name keeps a blank value, such as `null` or `true`, because
 * that is how a missing credential shows. A name that the app has listed masks any value.
 */
export type Secrecy = 'always' | 'unlessBlank' | undefined;

export type SecrecyOf = (name: string) => Secrecy;

export const normalizeName = (name: string): string => name.toLowerCase().replace(/[\s_.-]/g, '');

/** Judges names by the built-in rules, and by the names that the app adds and allows. */
export function secrecyByName(keys: readonly string[], allow: readonly string[]): SecrecyOf {
  const added = keys.map(normalizeName);
  const allowed = allow.map(normalizeName);

  return (fullName) => {
    const name = fullName.slice(-LONGEST_NAME);
    const whole = normalizeName(name);
    // `user.pin` is as secret as `pin`.
    const last = normalizeName(name.split('.').pop()!);
    if (allowed.includes(whole)) return undefined;
    if (added.includes(whole) || added.includes(last)) return 'always';
    const isSecret =
      SECRET_ENDING.test(whole) ||
      WHOLE_NAME.test(whole) ||
      WHOLE_NAME.test(last) ||
      SECRET_SPELLING.test(name);
    return isSecret && !LOOK_ALIKE.test(name) ? 'unlessBlank' : undefined;
  };
}

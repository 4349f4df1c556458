// The built-in redaction of the first release, which later ones may only improve on. Never change it.
const REDACTED = '[Redacted]';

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

export function isSecretKey(key) {
  const name = key.toLowerCase().replace(/[\s_.-]/g, '');
  return SECRET_ENDING.test(name) || SECRET_KEY.test(name);
}

export function scrub(text) {
  for (const secret of [JWT, CREDENTIAL_HEADER, BEARER, URL_CREDENTIALS, URL_PARAMETER]) {
    text = text.replace(secret, `$1${REDACTED}`);
  }
  return maskAssignments(text);
}

/** Masks the value in `name=value` and `"name":"value"`, as URLs, connection strings and JSON text have them. */
function maskAssignments(text) {
  // A name is tried only from its first character, which is what keeps the search linear.
  const assignment = /(?:^|%26|%3F|[^\w-])([\w-]+)(?:]?=|%3D|(": ?))/g;
  const bareValue = /"[^"]*"?|'[^']*'?|[^\s&#;"']*/y;
  const jsonValue = /"(?:[^"\\]|\\.)*"?|\d*/y;
  let masked = '';
  let copiedTo = 0;
  for (let match; (match = assignment.exec(text));) {
    const start = assignment.lastIndex;
    const value = match[2] ? jsonValue : bareValue;
    value.lastIndex = start;
    if (isSecretKey(match[1]) && value.exec(text)[0]) {
      masked += text.slice(copiedTo, start) + (match[2] ? `"${REDACTED}"` : REDACTED);
      copiedTo = assignment.lastIndex = value.lastIndex;
    } else {
      // The `=` may itself come just before a name, as in `next=token=…`.
      assignment.lastIndex--;
    }
  }
  return masked + text.slice(copiedTo);
}

// Validators and database drivers quote a value in their messages, where nothing marks it as a secret. So a value
// that is masked in one field is looked for in the texts around it.
import { escapeText, wildcards } from '../text.js';

/** A shorter secret would be found in any text. */
const SHORTEST_SECRET = 3;
/** These two bound the cost of the search. */
const LONGEST_SECRET = 500;
const MAX_SECRETS = 100;

/** A key has its colon, and a value has none. */
const JSON_STRING = /("[^"\\]*(?:\\.[^"\\]*)*")(:?)/g;

/** Notes a masked value, so that it is masked where it is quoted too. */
export function withhold(withheld: string[], value: unknown): void {
  const text = typeof value === 'string' || Number.isFinite(value) ? String(value) : '';
  const isSought = text.length >= SHORTEST_SECRET && text.length <= LONGEST_SECRET;
  if (isSought && withheld.length < MAX_SECRETS) withheld.push(text);
}

/** Masks each withheld value that stands as a whole word in a string of this JSON. */
export function maskQuoted(json: string, withheld: string[], mask: (secret: string) => string): string {
  const longestFirst = withheld.sort((one, other) => other.length - one.length);
  const secrets = new RegExp(
    `(^|\\W)(${longestFirst.map((each) => wildcards(each, '\\*')).join('|')})(?!\\w)`,
    'g',
  );
  return json.replace(JSON_STRING, (whole, string: string, colon: string) => {
    if (colon) return whole;
    const text = (JSON.parse(string) as string).replace(
      secrets,
      (_, before, secret) => before + mask(secret),
    );
    return `"${escapeText(text)}"`;
  });
}

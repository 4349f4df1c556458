// What a server's libraries do in their errors, and a page's do not.
import { isError } from '../../guards/safe-access.js';
import type { Fields } from '../../record/record.js';
import type { Shorten } from '../http.js';

/** Many errors hold their cause under two keys, which would double the text at each link of a chain. */
export function dropRepeatedErrors(fields: Fields): void {
  const seen = [fields.cause];
  for (const key in fields) {
    const value = fields[key];
    if (key === 'cause' || !isError(value)) continue;
    if (seen.includes(value)) fields[key] = undefined;
    else seen.push(value);
  }
}

/** Some HTTP clients keep a reply that they could not parse, or any reply, under a key of their own. */
export function addUnparsedReply(fields: Fields, error: Fields, shorten: Shorten): void {
  if (!fields.method || !('body' in fields) || (fields.body && fields.body !== '{}')) return;
  const response = error.response as Fields | undefined;
  const key = ['text', 'bodyAsText'].find((each) => typeof response?.[each] === 'string');
  if (key) fields.body = shorten(response![key], `.response.${key}`);
}

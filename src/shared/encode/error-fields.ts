// Chooses what to write for something thrown.
import { attempt } from '../guards/diagnostics.js';
import { classNameOf, isError, isLiteral, isObject, keysOf, merge, read } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';
import { withCallSummary, type Shorten } from './http.js';

/** What is written for something thrown. */
type ErrorFields = [name: string, message: string, rest: Fields];

/** These are often kept out of `Object.keys`. `error` and `suppressed` are a `SuppressedError`'s halves. */
const HIDDEN_FIELDS = ['code', 'status', 'statusCode', 'cause', 'errors', 'issues', 'error', 'suppressed'];

/** `details`, from a serializer or else the error's `logDetails` method, stand in for its own fields. */
export function errorFields(thrown: unknown, shorten: Shorten, details: unknown): ErrorFields {
  return (
    attempt(() => (looksLikeError(thrown) ? ofError(thrown, shorten, details) : undefined)) ??
    ofNonError(thrown, shorten)
  );
}

/** Also true for an error that has been through JSON. */
function looksLikeError(value: unknown): value is Fields {
  return isObject(value) && (isError(value) || (isLiteral(value) && typeof value.message === 'string'));
}

function ofError(error: Fields, shorten: Shorten, details: unknown): ErrorFields {
  const text = (key: string): string => {
    const value = read(error, key) ?? '';
    return typeof value === 'string' ? value : shorten(value, `.${key}`);
  };
  details ??= resultOf(error, 'logDetails');
  const shown = isObject(details) ? details : shownByToJson(error);
  let rest = merge({ stack: undefined }, shown ?? error);
  rest.stack = text('stack') || undefined;
  // The name and the message are written ahead of the rest, where no cut reaches them.
  if ('name' in rest) rest.name = undefined;
  if ('message' in rest) rest.message = undefined;
  for (const key of HIDDEN_FIELDS) {
    const value = read(error, key);
    if (value === undefined) continue;
    const isLeftOut = details
      ? key.startsWith('status')
      : shown && key !== 'cause' && keysOf(error).includes(key);
    if (!isLeftOut) rest[key] ??= value;
  }
  if (typeof rest.cause === 'function') rest.cause = resultOf(error, 'cause');
  dropRepeatedErrors(rest);
  if (!details) rest = attempt(() => withCallSummary(error, rest, shorten)) ?? rest;

  // `class Refused extends Error {}` inherits the name "Error".
  const name = text('name');
  const isUnnamed = !name || name === 'Error';
  return [isUnnamed ? (isLiteral(error) ? 'Error' : classNameOf(error)) : name, text('message'), rest];
}

const resultOf = (error: Fields, method: string): unknown =>
  attempt(() => (error[method] as (() => unknown) | undefined)?.());

/** What an error's `toJSON` gives, without the objects that it adds: those are often a client's whole state. */
function shownByToJson(error: Fields): Fields | undefined {
  const json = resultOf(error, 'toJSON');
  if (!isObject(json)) return undefined;
  const shown = merge(json);
  for (const key in shown) if (isObject(shown[key]) && !(key in error)) delete shown[key];
  return shown;
}

/** Many errors hold their cause under two keys, which would double the text at each link of a chain. */
function dropRepeatedErrors(fields: Fields): void {
  const seen = [fields.cause];
  for (const key in fields) {
    const value = fields[key];
    if (key === 'cause' || !isError(value)) continue;
    if (seen.includes(value)) fields[key] = undefined;
    else seen.push(value);
  }
}

/** A thrown string, `null`, object, `Event` or `Response`: the name says which, and the message shows it. */
function ofNonError(value: unknown, shorten: Shorten): ErrorFields {
  const kind = value === null ? 'null' : isObject(value) ? attempt(() => classNameOf(value)) : typeof value;
  const message = typeof value === 'string' ? value : shorten(value, '');
  const cause = isObject(value) ? read(value, 'error') : undefined;
  const errors = attempt(() => ((value as unknown[]).some(isError) ? value : undefined));
  return ['NonError', message, { thrown: kind, cause: cause ?? undefined, errors }];
}

// Chooses what to write for something thrown.
import { attempt } from '../guards/diagnostics.js';
import {
  classNameOf,
  isError,
  isLiteral,
  isObject,
  keysOf,
  merge,
  read,
  setField,
} from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';
import { withCallSummary, type Shorten } from './http.js';

/** What is written for something thrown. */
export type ErrorFields = [name: string, message: string, rest: Fields];

/** These are often kept out of `Object.keys`. `error` and `suppressed` are a `SuppressedError`'s halves. */
const HIDDEN_FIELDS = ['code', 'status', 'statusCode', 'cause', 'errors', 'issues', 'error', 'suppressed'];
const ALWAYS_WRITTEN = /^(name|message|stack|cause)$/;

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
  let rest = merge({ stack: undefined }, isObject(details) ? details : error);
  rest.stack = text('stack') || undefined;
  // The name and the message are written ahead of the rest, where no cut reaches them.
  if ('name' in rest) rest.name = undefined;
  if ('message' in rest) rest.message = undefined;
  for (const key of HIDDEN_FIELDS) {
    const value = read(error, key);
    if (value !== undefined) rest[key] ??= value;
  }
  if (typeof rest.cause === 'function') rest.cause = resultOf(error, 'cause');
  if (!details) {
    // The error's `toJSON` may hide or change its fields. What it adds is often a client's whole state.
    const shown = resultOf(error, 'toJSON');
    if (isObject(shown))
      for (const key of keysOf(error)) if (!ALWAYS_WRITTEN.test(key)) setField(rest, key, shown[key]);
    rest = attempt(() => withCallSummary(error, rest, shorten)) ?? rest;
  }

  // `class Refused extends Error {}` inherits the name "Error".
  const name = text('name');
  const isUnnamed = !name || name === 'Error';
  return [isUnnamed ? (isLiteral(error) ? 'Error' : classNameOf(error)) : name, text('message'), rest];
}

const resultOf = (error: Fields, method: string): unknown =>
  attempt(() => (error[method] as (() => unknown) | undefined)?.());

/** A thrown string, `null`, object, `Event` or `Response`: the name says which, and the message shows it. */
function ofNonError(value: unknown, shorten: Shorten): ErrorFields {
  const kind = value === null ? 'null' : isObject(value) ? attempt(() => classNameOf(value)) : typeof value;
  const message = typeof value === 'string' ? value : shorten(value, '');
  const cause = isObject(value) ? read(value, 'error') : undefined;
  const errors = attempt(() => ((value as unknown[]).some(isError) ? [...(value as unknown[])] : undefined));
  return ['NonError', message, { thrown: kind, cause: cause ?? undefined, errors }];
}

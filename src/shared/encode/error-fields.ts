import { attempt } from '../guards/diagnostics.js';
import { classNameOf, isError, isLiteral, isObject, merge, read } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';

/** What is written for something thrown. */
type ErrorFields = [name: string, message: string, rest: Fields];

/** Turns any value into redacted text of at most this length. */
type ToText = (value: unknown, length: number) => string;

/** The engine keeps these out of `Object.keys`. `error` and `suppressed` are a `SuppressedError`'s halves. */
const HIDDEN_FIELDS = ['code', 'cause', 'errors', 'error', 'suppressed'];
const SHORT_TEXT_LENGTH = 512;

/** `details`, from a serializer or else the error's `logDetails` method, stand in for its own fields. */
export function errorFields(thrown: unknown, toText: ToText, details: unknown): ErrorFields {
  return (
    attempt(() => (looksLikeError(thrown) ? ofError(thrown, toText, details) : undefined)) ??
    ofNonError(thrown, toText)
  );
}

/** Also true for an error that has been through JSON. */
function looksLikeError(value: unknown): value is Fields {
  return isObject(value) && (isError(value) || (isLiteral(value) && typeof value.message === 'string'));
}

function ofError(error: Fields, toText: ToText, details: unknown): ErrorFields {
  const text = (key: string): string => {
    const value = read(error, key) ?? '';
    return typeof value === 'string' ? value : toText(value, SHORT_TEXT_LENGTH);
  };
  details ??= attempt(() => (error.logDetails as (() => unknown) | undefined)?.());
  const rest = merge({ stack: undefined }, isObject(details) ? details : error);
  rest.stack = text('stack') || undefined;
  // The name and the message are written ahead of the rest, where no cut reaches them.
  if ('name' in rest) rest.name = undefined;
  if ('message' in rest) rest.message = undefined;
  for (const key of HIDDEN_FIELDS) {
    const value = read(error, key);
    if (value !== undefined) rest[key] ??= value;
  }
  if (typeof rest.cause === 'function') rest.cause = attempt(() => (error.cause as () => unknown)());
  if (!details) attempt(() => summarizeHttpCall(error, rest, toText));

  // `class Refused extends Error {}` inherits the name "Error".
  const name = text('name');
  const isUnnamed = !name || name === 'Error';
  return [isUnnamed ? (isLiteral(error) ? 'Error' : classNameOf(error)) : name, text('message'), rest];
}

/** In these four fields axios, got, ky, ofetch and superagent keep their settings, sockets and credentials. */
function summarizeHttpCall(error: Fields, rest: Fields, toText: ToText): void {
  const { config, options, request, response } = error as Record<string, Fields | undefined>;
  const call = [config, request, options, response?.request as Fields].find(
    (part) => part?.url && part.method,
  );
  if (!call) return;

  const url = String(call.url);
  const body = response?.data ?? response?._data ?? response?.body;
  for (const key of ['config', 'options', 'request', 'response']) rest[key] = undefined;
  rest.method = String(call.method).toUpperCase();
  rest.url =
    call.baseURL && !url.includes('://') ? `${call.baseURL}/${url}`.replace(/([^:/])\/+/g, '$1/') : url;
  rest.status = response?.status ?? response?.statusCode;
  rest.body = body ? toText(body, SHORT_TEXT_LENGTH) : undefined;
}

/** A thrown string, `null`, object, `Event` or `Response`: the name says which, and the message shows it. */
function ofNonError(value: unknown, toText: ToText): ErrorFields {
  const kind = value === null ? 'null' : isObject(value) ? attempt(() => classNameOf(value)) : typeof value;
  const message = typeof value === 'string' ? value : toText(value, SHORT_TEXT_LENGTH);
  const cause = isObject(value) ? read(value, 'error') : undefined;
  return ['NonError', message, { thrown: kind, cause: cause ?? undefined }];
}

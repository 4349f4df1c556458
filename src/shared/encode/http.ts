// Requests, responses, and the errors and results in which HTTP clients keep them.
import { merge } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';

const SAFE_HEADERS = [
  'accept',
  'content-length',
  'content-type',
  'host',
  'retry-after',
  'traceparent',
  'user-agent',
  'x-correlation-id',
  'x-request-id',
];

/** In these fields HTTP clients keep their settings, sockets, credentials and the request's body. */
const CLIENT_FIELDS = ['config', 'options', 'request', 'response', 'headers', 'data'];
/** Where each client puts the reply. */
const REPLY_KEYS = ['data', '_data', 'errors', 'text', 'bodyAsText', 'body'];

/** Turns the value at this path of its owner into short, redacted text. */
export type Shorten = (value: unknown, path: string) => string;

/** A request or a response in the shape that Fetch gives it. */
export function summarizeHttp(message: Fields): Fields | undefined {
  const method = message.method ?? undefined;
  const status = message.status ?? undefined;
  if (!method && status === undefined) return undefined;
  return { method, url: message.url || undefined, status, headers: safeHeaders(message.headers as Fields) };
}

export function safeHeaders(headers: Fields): Fields {
  const valueOf = (name: string): unknown =>
    typeof headers.get === 'function' ? headers.get(name) : headers[name];
  return Object.fromEntries(SAFE_HEADERS.map((name) => [name, valueOf(name) ?? undefined]));
}

/** Whether a literal is a client's result, which holds the settings of its request beside the reply. */
export const isHttpResult = (value: Fields): unknown =>
  value.config && value.status && value.headers && (value.config as Fields).url;

/**
 * If a client's error or result tells of a call, gives its `fields` with a summary of the call in place of the
 * client's own.
 */
export function withCallSummary(owner: Fields, fields: Fields, shorten: Shorten): Fields {
  const { config, options, request, response } = owner as Record<string, Fields | undefined>;
  const call = [config, request, options, response?.request as Fields].find(
    (part) => part?.url && part.method,
  );
  const reply = response ?? owner;
  const status = reply.status ?? reply.statusCode;
  if (!call && !(request && response && status)) return fields;

  const summary = merge(fields);
  for (const key of CLIENT_FIELDS) summary[key] = undefined;
  const url = call ? String(call.url) : typeof request === 'string' ? request : reply.url;
  summary.method = ((call ?? options)?.method as string | undefined)?.toUpperCase();
  summary.url =
    call?.baseURL && !`${url}`.includes('://') ? `${call.baseURL}/${url}`.replace(/([^:/])\/+/g, '$1/') : url;
  summary.status = status;
  summary.requestId ??= reply.headers && safeHeaders(reply.headers as Fields)['x-request-id'];
  // A method or a stream under one of these keys is a reply that has not been read.
  const key = REPLY_KEYS.find((each) => {
    const body = reply[each] as Fields | undefined;
    return body && typeof body !== 'function' && !body.pipe && !body.pipeTo;
  });
  summary.body = key && shorten(reply[key], response ? `.response.${key}` : `.${key}`);
  return summary;
}

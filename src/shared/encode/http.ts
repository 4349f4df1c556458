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
const REPLY_KEYS = ['data', '_data', 'body'];

/** Turns the value at this path of its owner into short, redacted text. */
export type Shorten = (value: unknown, path: string) => string;

/** A request or a response in the shape that Fetch gives it. */
export function summarizeHttp(message: Fields): Fields | undefined {
  const method = message.method ?? undefined;
  const status = message.status ?? undefined;
  if (!method && status === undefined) return undefined;
  return { method, url: message.url || undefined, status, headers: safeHeaders(message.headers as Fields) };
}

export const summarizeFetch = (value: Fields): Fields | undefined =>
  value.headers && value.arrayBuffer ? summarizeHttp(value) : undefined;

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
  // ofetch keeps only the URL under `request`.
  const urlApart = options && typeof request === 'string' && { method: 'GET', ...options, url: request };
  const call = ([config, request, options, response?.request, urlApart] as (Fields | undefined)[]).find(
    (part) => part?.url && part.method,
  );
  if (!call) return fields;

  const url = String(call.url);
  const reply = response ?? owner;
  const summary = merge(fields);
  for (const key of CLIENT_FIELDS) summary[key] = undefined;
  summary.method = String(call.method).toUpperCase();
  summary.url =
    call.baseURL && !url.includes('://') ? `${call.baseURL}/${url}`.replace(/([^:/])\/+/g, '$1/') : url;
  summary.status = reply.status ?? reply.statusCode;
  summary.requestId ??= reply.headers && safeHeaders(reply.headers as Fields)['x-request-id'];
  const key = REPLY_KEYS.find((each) => reply[each]);
  summary.body = key && shorten(reply[key], response ? `.response.${key}` : `.${key}`);
  return summary;
}

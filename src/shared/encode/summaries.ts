// Objects whose own fields are not what a reader wants: each becomes a short value that is.
import { classNameOf, isError, isLiteral, isObject, tagOf } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';

/** Returns what to write for a class instance that it knows, and undefined for any other. */
export type Summary = (value: Fields) => unknown;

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

/**
 * What to write for an object. Inside an error, class instances are only named: what an error holds on to
 * is often a pool, a socket or an entity with the whole database behind it. The platform's own summaries
 * are tried before those of every runtime.
 */
export function summarize(
  value: Fields,
  isInError: boolean,
  maxItems: number,
  platformSummaries: readonly Summary[],
): unknown {
  const summary = summarizeKnown(value, maxItems, platformSummaries);
  if (summary !== undefined) return summary;

  const isData = Array.isArray(value) || isLiteral(value);
  const name = isData || `[${classNameOf(value)}]`;
  if (typeof value.toJSON === 'function') {
    const json: unknown = value.toJSON();
    // An id or a decimal is kept even inside an error.
    if (!isObject(json)) return json;
    return isInError && !isData ? name : (summarizeKnown(json, maxItems, platformSummaries) ?? json);
  }
  const isEmitter = typeof value.on === 'function';
  return isData || (!isInError && !isEmitter && Object.keys(value).length) ? value : name;
}

function summarizeKnown(value: Fields, maxItems: number, platformSummaries: readonly Summary[]): unknown {
  if (Array.isArray(value) || isLiteral(value)) return undefined;
  if (isError(value)) return value;
  for (const summaryOf of platformSummaries) {
    const summary = summaryOf(value);
    if (summary !== undefined) return summary;
  }
  const tag = tagOf(value);
  if (tag === 'Date') return (value as unknown as Date).toJSON() ?? 'Invalid Date';
  if (/^(RegExp|URL|URLSearchParams)$/.test(tag)) return String(value);
  if (/^(String|Number|Boolean|BigInt|Symbol)$/.test(tag)) return value.valueOf();
  if (tag === 'Map' || tag === 'Set')
    return summarizeCollection(value as unknown as Set<unknown>, tag, maxItems);
  if (tag === 'Headers') return safeHeaders(value);
  if (tag === 'Window' || tag === 'global') return `[${tag}]`;
  if (typeof value.byteLength === 'number') return `[${classNameOf(value)} of ${value.byteLength} bytes]`;
  if (value.nodeType) return describeNode(value);
  if (value.stopPropagation) {
    const { type, target, message, filename, lineno, error, reason } = value;
    return { type, target: target ?? undefined, message, filename, lineno, error: error ?? reason };
  }
  return value.headers ? summarizeHttp(value) : undefined;
}

function summarizeCollection(collection: Set<unknown>, tag: string, maxItems: number): unknown {
  let items: unknown[] = [];
  for (const item of collection) if (items.push(item) > maxItems) break;
  if (tag === 'Map') {
    // A string key becomes an object's key, so that it is redacted like one.
    const entries = items as [unknown, unknown][];
    const isNamed = ([key]: [unknown, unknown]): boolean => typeof key === 'string';
    if (entries.length <= maxItems && entries.every(isNamed)) return Object.fromEntries(entries);
    items = entries.map((entry) => (isNamed(entry) ? Object.fromEntries([entry]) : entry));
  }
  // The holes are past the limit: they are never read, only counted.
  items.length = collection.size;
  return items;
}

/** `<button#approve>`, with none of the node's text or value. */
function describeNode({ nodeName, id }: Fields): string {
  return `<${String(nodeName).toLowerCase()}${id && typeof id === 'string' ? `#${id}` : ''}>`;
}

/** A request or a response in the shape that Fetch gives it. */
export function summarizeHttp(message: Fields): Fields | undefined {
  const method = message.method ?? undefined;
  const status = message.status ?? undefined;
  if (!method && status === undefined) return undefined;
  return { method, url: message.url || undefined, status, headers: safeHeaders(message.headers as Fields) };
}

function safeHeaders(headers: Fields): Fields {
  const valueOf = (name: string): unknown =>
    typeof headers.get === 'function' ? headers.get(name) : headers[name];
  return Object.fromEntries(SAFE_HEADERS.map((name) => [name, valueOf(name) ?? undefined]));
}

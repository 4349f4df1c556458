// Objects whose own fields are not what a reader wants: each becomes a short value that is.
import { classNameOf, isError, isLiteral, isObject, tagOf } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';
import { isHttpResult, safeHeaders } from './http.js';
import type { Pass } from './pass.js';
import type { Steps } from './platform.js';

/** An instance with more fields than this is a client or an entity, rather than a detail of an error. */
const MAX_DETAIL_FIELDS = 16;
/** What the user typed or was sent, and the constants of the platform's classes. */
const CONTENT_OR_CONSTANT = /^(data|(old|new)Value|[A-Z_]+)$/;

/** A quick test that most literals and arrays pass. Anything else may need a serializer or a summary. */
export const isPlainData = (value: Fields): boolean =>
  (Array.isArray(value) || (value.constructor === Object && !value.props && !isHttpResult(value))) &&
  !(value as Fields).toJSON;

/**
 * What to write for an object. Inside an error, a class instance keeps only its primitive fields: what an error
 * holds on to is often a pool, a socket or an entity with the whole database behind it.
 */
export function summarize(value: Fields, { enclosingErrors, limits }: Pass, steps: Steps): unknown {
  const isInError = enclosingErrors > 0;
  const summary = summarizeKnown(value, limits.items, steps);
  if (summary !== undefined) return summary;

  const isData = Array.isArray(value) || isLiteral(value);
  const name = isData || `[${classNameOf(value)}]`;
  if (typeof value.toJSON === 'function') {
    const json: unknown = value.toJSON();
    // An id or a decimal is kept even inside an error.
    if (!isObject(json)) return json;
    return isInError && !isData ? name : (summarizeKnown(json, limits.items, steps) ?? json);
  }
  if (isData) return value;
  if (typeof (value.on ?? value.addEventListener) === 'function') return name;
  const { length } = Object.keys(value);
  if (length && !isInError) return value;
  // The platform's objects, such as a `File` or a `MediaError`, have getters in place of fields of their own.
  const facts = length > MAX_DETAIL_FIELDS ? {} : primitiveFields(value);
  return Object.keys(facts).length ? facts : name;
}

function summarizeKnown(value: Fields, maxItems: number, steps: Steps): unknown {
  // React, Preact and Vue all describe an element with these fields.
  if (value.props && value.type && 'key' in value && 'ref' in value) {
    const type = value.type as Fields;
    return `<${typeof type === 'string' ? type : type.displayName || type.name || 'Component'}>`;
  }
  if (Array.isArray(value) || isLiteral(value)) return undefined;
  if (isError(value)) return value;

  const tag = tagOf(value);
  if (tag === 'Date') return (value as unknown as Date).toJSON() ?? 'Invalid Date';
  if (/^(RegExp|URL|URLSearchParams)$/.test(tag)) return String(value);
  if (/^(String|Number|Boolean|BigInt|Symbol)$/.test(tag)) return value.valueOf();
  if (tag === 'Map' || tag === 'Set')
    return summarizeCollection(value as unknown as Set<unknown>, tag, maxItems);
  if (tag === 'Headers') return safeHeaders(value);
  if (tag === 'FormData') return { fields: [...(value as unknown as Set<string>).keys()] };
  if (tag === 'Window' || tag === 'global') return `[${tag}]`;
  if (ArrayBuffer.isView(value) || tag.endsWith('ArrayBuffer'))
    return `[${classNameOf(value)} of ${value.byteLength} bytes]`;
  if (value.nodeType && value.cloneNode) return describeNode(value);
  if (value.stopPropagation) return summarizeEvent(value);
  return steps.summarizeInstance(value);
}

/** Own and inherited fields alike. */
function primitiveFields(value: Fields, except: object = {}): Fields {
  const fields: Fields = {};
  for (const key in value) {
    if (key in except || CONTENT_OR_CONSTANT.test(key)) continue;
    const field = value[key];
    if (field !== '' && /string|number|boolean/.test(typeof field)) fields[key] = field;
  }
  return fields;
}

/** Leaves out what every event has. A user's input has a `view`, and its details may be keystrokes. */
function summarizeEvent(event: Fields): Fields {
  const { type, target, detail, error, reason } = event;
  const facts =
    'view' in event ? {} : { ...primitiveFields(event, new Event('')), detail: detail ?? undefined };
  return { type, target: target ?? undefined, ...facts, error: error ?? (event.promise && reason) };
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

/** `<button#approve>`, or `<form[name=login]>` if it has no id. None of the node's text or value is shown. */
function describeNode(node: Fields): string {
  // A form's controls hide its properties of the same name, so the attributes are read instead.
  const attribute = (key: string): unknown =>
    (node.getAttribute as ((key: string) => unknown) | undefined)?.(key);
  const id = attribute('id');
  const name = attribute('name');
  return `<${String(node.nodeName).toLowerCase()}${id ? `#${id}` : name ? `[name=${name}]` : ''}>`;
}

// One bounded pass from any value to redacted JSON text. It appends to a string, and clones nothing.
import { attempt } from '../guards/diagnostics.js';
import { isError, isObject, read, unreadable } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';
import { errorFields } from './error-fields.js';
import { isHttpResult, withCallSummary, type Shorten } from './http.js';
import { AFTER_VALUE, AT_START, createKeyCache, ENDINGS, IN_STRING, SEPARATORS, type Key } from './keys.js';
import type { Limits } from './limits.js';
import type { Pass } from './pass.js';
import type { PlatformEncoding } from './platform.js';
import type { Redaction } from './redaction.js';
import { followsSecretName, isBlank, isSecretField } from './secrets/named-values.js';
import { maskQuoted } from './secrets/quoted.js';
import type { Serializer, Serializers } from './serializers.js';
import { isPlainData, summarize } from './summaries.js';
import { cut, escapeText, quoteWithin } from './text.js';

/** Scrubbing reads this far past a cut, so that it still knows a secret that the cut goes through. */
const SCRUB_MARGIN = 1024;
/** When limits are squeezed, the root object keeps this many times more fields, as the caller chose them. */
const ROOT_ITEMS_FACTOR = 16;
/** The length of a reply's body, or of a message that is made from a value. */
const SHORT_TEXT_LENGTH = 512;

/** The steps of a pass. Each `append` returns `json` with the value's text after it. */
export interface ValueWriter {
  encodeText(text: string, maxLength: number): string;
  keyFor(name: string): Key;
  toText(value: unknown, pass: Pass, path: string): string;
  appendValue: Append<unknown>;
  appendFields: Append<Fields>;
  appendError: Append<unknown>;
}

type Append<Value> = (json: string, value: Value, pass: Pass, depth: number, path: string) => string;

export function createValueWriter(
  limits: Limits,
  { secrecyOf, mask, scrub, options: redact }: Redaction,
  { forKey, forValue: serializerFor }: Serializers,
  platform?: PlatformEncoding,
): ValueWriter {
  const quickEscape = redact && platform?.quickEscaper(redact, scrub);
  const keyFor = createKeyCache(encodeText, limits.stringLength, secrecyOf, forKey);

  /** What stands between a string's quotes. */
  function textBody(text: string, maxLength: number): string {
    if (text.length <= maxLength) return quickEscape?.(text) ?? escapeText(scrub(text));
    return escapeText(cut(scrub(text.slice(0, maxLength + SCRUB_MARGIN)), maxLength));
  }

  function encodeText(text: string, maxLength: number): string {
    return '"' + textBody(text, maxLength) + '"';
  }

  const encodeMask = (secret: unknown, pass: Pass, key?: string): string =>
    quoteWithin(mask(secret, key), pass.limits.stringLength);

  function encodePrimitive(value: unknown, pass: Pass): string {
    if (typeof value === 'string') return encodeText(value, pass.limits.stringLength);
    if (typeof value === 'number' && isFinite(value)) return String(value);
    if (typeof value === 'boolean' || value == null) return `${value ?? null}`;
    // BigInt, NaN and the infinities are strings too, since a reader would round or refuse them.
    return encodePrimitive(typeof value === 'function' ? `[Function ${value.name}]` : String(value), pass);
  }

  /** `path` is only built while there are paths to mask. */
  function appendValue(
    json: string,
    value: unknown,
    pass: Pass,
    depth: number,
    path: string,
    serializer?: Serializer,
  ): string {
    if (pass.maskedPaths?.test(path)) return json + encodeMask(value, pass, path.split('.').pop());
    const { enclosingErrors, ancestors } = pass;
    const ancestorCount = ancestors.length;
    try {
      if (serializer) value = serializer(value);
      if (!isObject(value)) return json + encodePrimitive(value, pass);
      if (ancestors.includes(value)) return json + '"[Circular]"';
      ancestors.push(value);
      const longer = appendObject(json, value, pass, depth, path);
      ancestors.pop();
      return longer;
    } catch (thrown) {
      ancestors.length = ancestorCount;
      pass.enclosingErrors = enclosingErrors;
      return json + encodePrimitive(unreadable(thrown), pass);
    }
  }

  function appendObject(json: string, value: Fields, pass: Pass, depth: number, path: string): string {
    let view: unknown = value;
    if (!isPlainData(value)) {
      const serializer = serializerFor(value);
      // A Vue ref stands for its value.
      if (!serializer && value.__v_isRef) return appendValue(json, value.value, pass, depth, path);
      if (serializer && !isError(value)) view = serializer(value);
      if (isObject(view)) view = summarize(view, pass.enclosingErrors > 0, pass.limits.items, platform);
      if (isError(view)) return appendError(json, view, pass, depth, path);
      if (!isObject(view)) return json + encodePrimitive(view, pass);
    } else if (isHttpResult(value)) {
      view = withCallSummary(value, value, shortener(pass, path));
    }
    if (depth > pass.limits.depth) return json + '"[cut: too deep]"';
    return Array.isArray(view)
      ? appendItems(json, view, pass, depth, path)
      : appendFields(json, view as Fields, pass, depth, path);
  }

  function appendItems(json: string, items: unknown[], pass: Pass, depth: number, path: string): string {
    json += '[';
    for (let index = 0; index < items.length && json.length <= pass.maxLength; index++) {
      if (index) json += ',';
      if (index === pass.limits.items) return `${json}"[cut: ${items.length - index} more]"]`;
      const item = read(items, index);
      const itemPath = pass.maskedPaths ? `${path}.${index}` : path;
      if (followsSecretName(items, index, secrecyOf) && !isBlank(item)) json += encodeMask(item, pass);
      else json = appendValue(json, item, pass, depth + 1, itemPath);
    }
    return json + ']';
  }

  function appendFields(
    json: string,
    fields: Fields,
    pass: Pass,
    depth: number,
    path: string,
    place = AT_START,
  ): string {
    const { items } = pass.limits;
    const isRoot = depth === 0 && pass.enclosingErrors <= 1;
    const maxItems = isRoot ? Math.min(items * ROOT_ITEMS_FACTOR, limits.items) : items;
    let count = 0;
    // V8 makes `fields[name]` and `hasOwnProperty` nearly free right inside a for-in, so no helper is called
    // for them. Inherited keys come last, so the first of them ends the loop.
    for (const name in fields) {
      if (json.length > pass.maxLength || !Object.prototype.hasOwnProperty.call(fields, name)) break;
      if (count === maxItems) {
        json += `${SEPARATORS[place]}"[cut]":"${Object.keys(fields).length - maxItems} more"`;
        place = AFTER_VALUE;
        break;
      }
      count++;
      let value: unknown;
      try {
        value = fields[name];
      } catch (thrown) {
        value = unreadable(thrown);
      }
      if (value === undefined) continue;

      const { labels, textLabels, secrecy, serializer } = keyFor(name);
      // Most fields are a plain key with a string or a number, so those take the shortest way.
      if (textLabels && !pass.maskedPaths) {
        if (typeof value === 'string') {
          json = json + textLabels[place] + textBody(value, pass.limits.stringLength);
          place = IN_STRING;
          continue;
        }
        if (typeof value === 'boolean' || (typeof value === 'number' && isFinite(value))) {
          json = json + (pass.writesStrings ? textLabels : labels)[place] + value;
          place = pass.writesStrings ? IN_STRING : AFTER_VALUE;
          continue;
        }
      }
      const isSecret = redact && !textLabels && isSecretField(fields, name, value, secrecy, pass, secrecyOf);
      const fieldPath = pass.maskedPaths ? `${path}.${name}` : path;
      json += labels[place];
      place = AFTER_VALUE;
      if (isSecret) json += encodeMask(value, pass, name);
      else if (pass.writesStrings) json += encodeAsString(value, pass, fieldPath, serializer);
      else json = appendValue(json, value, pass, depth + 1, fieldPath, serializer);
    }
    if (pass.ancestors.length === 1) pass.isRootAnObject = true;
    return json + ENDINGS[place];
  }

  /** Errors in the value give only their heading, since one that holds itself would start passes without end. */
  const shortener =
    (pass: Pass, path: string): Shorten =>
    (value, subpath) => {
      const within = { ...limits, stringLength: SHORT_TEXT_LENGTH, causes: -1 };
      return toText(value, { ...pass, limits: within, ancestors: [], enclosingErrors: 0 }, path + subpath);
    };

  /** Writes the name and the message first, and then the error's other fields into the same object. */
  function appendError(json: string, thrown: unknown, pass: Pass, depth: number, path: string): string {
    if (pass.limits.causes < 0) return json + encodePrimitive(String(thrown), pass);
    if (pass.enclosingErrors > pass.limits.causes) return json + '"[cut: nested error]"';
    const details = attempt(() => serializerFor(thrown)?.(thrown));
    const [name, message, rest] = errorFields(thrown, shortener(pass, path), details);
    if (redact) attempt(() => platform?.hideInputs(rest, thrown as Fields, pass.withheld, mask));
    json = json + '{"name":' + encodePrimitive(name, pass) + ',"message":';
    json = appendValue(json, message, pass, depth, `${path}.message`);

    // A chain of errors has a limit of its own, `causes`. So the outermost error counts depth from zero,
    // and one inside it stays at the depth of the object that holds it.
    const errorDepth = pass.enclosingErrors === 0 ? 0 : depth - 1;
    pass.enclosingErrors++;
    json = appendFields(json, rest, pass, errorDepth, path, AFTER_VALUE);
    pass.enclosingErrors--;
    return json;
  }

  /** A JSON string for any value: one that is not text becomes its JSON. */
  function encodeAsString(value: unknown, outer: Pass, path: string, serializer?: Serializer): string {
    const maxLength = outer.limits.stringLength;
    const json = appendValue('', value, { ...outer, maxLength, writesStrings: false }, 1, path, serializer);
    return json[0] === '"' ? json : quoteWithin(json, maxLength);
  }

  function toText(value: unknown, pass: Pass, path: string): string {
    return JSON.parse(maskQuoted(encodeAsString(value, pass, path), pass.withheld, mask)) as string;
  }

  return { encodeText, keyFor, toText, appendValue, appendFields, appendError };
}

// One bounded pass from any value to redacted JSON text. It appends to a string, and clones nothing.
import { attempt } from '../guards/diagnostics.js';
import { isError, isObject, read, unreadable } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';
import { errorFields } from './error-fields.js';
import {
  AFTER_VALUE,
  AT_START,
  createKeyCache,
  ENDINGS,
  IN_STRING,
  LONG_KEY_LENGTH,
  SEPARATORS,
} from './keys.js';
import { resolveLimits, type Limits } from './limits.js';
import { passStarter, type Pass } from './pass.js';
import { createRedaction, REDACTED, type RedactOptions } from './redaction.js';
import { createSerializers, type Serializer, type SerializersOption } from './serializers.js';
import { summarize, type Summary } from './summaries.js';
import { cut, quote, quoteWithin } from './text.js';

/** How values become text. */
export interface EncodingOptions {
  /** Adds to the built-in redaction, by options or by a list of keys and paths. `false` turns it off. */
  redact?: RedactOptions | readonly string[] | boolean;
  limits?: Partial<Limits>;
  /** Summaries by key, or as pairs of a key or a class and its summary. */
  serializers?: SerializersOption;
}

/** Each method returns JSON text, and none throws. */
export interface Encoder {
  limits: Limits;
  text(text: string, maxLength: number): string;
  /** Always an object. `masked` lists further paths to redact. */
  data(data: unknown, limits: Limits, masked?: readonly string[]): string;
  /** An object whose values are all strings. */
  context(context: Fields, limits: Limits, masked?: readonly string[]): string;
  exception(thrown: unknown, limits: Limits): string;
  /** Any value as plain, redacted text. This one is not JSON. */
  toText(value: unknown, maxLength: number): string;
}

const MASK = `"${REDACTED}"`;
/** Scrubbing reads this far past a cut, so that it still knows a secret that the cut goes through. */
const SCRUB_MARGIN = 1024;
/** When limits are squeezed, the root object keeps this many times more fields, as the caller chose them. */
const ROOT_ITEMS_FACTOR = 16;

/** `summaries` are those that the platform adds to the ones of every runtime. */
export function createEncoder(options: EncodingOptions, summaries: readonly Summary[] = []): Encoder {
  const limits = resolveLimits(options.limits);
  const { isSecretKey, scrub, needsCare, isPlainLines, paths } = createRedaction(options.redact);
  const { forKey, forValue: serializerFor } = createSerializers(options.serializers);
  const startPass = passStarter(paths);
  const encodeName = (name: string): string => encodeText(name, limits.stringLength + LONG_KEY_LENGTH);
  const keyFor = createKeyCache(encodeName, isSecretKey, forKey);

  function encodeText(text: string, maxLength: number): string {
    if (text.length > maxLength) return quote(cut(scrub(text.slice(0, maxLength + SCRUB_MARGIN)), maxLength));
    // Most strings need neither escaping nor scrubbing, and most stacks only their line breaks escaped.
    if (!needsCare.test(text)) return '"' + text + '"';
    return isPlainLines(text) ? '"' + text.replaceAll('\n', '\\n') + '"' : quote(scrub(text));
  }

  /** Whether a value can stand between quotes just as it is. */
  const isPlainText = (value: unknown, pass: Pass): boolean =>
    !pass.maskedPaths &&
    (typeof value === 'string'
      ? value.length <= pass.limits.stringLength && !needsCare.test(value)
      : pass.writesStrings && typeof value === 'number');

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
    if (pass.maskedPaths?.test(path)) return json + MASK;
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
      if (serializer && !isError(value)) view = serializer(value);
      if (isObject(view)) view = summarize(view, pass.enclosingErrors > 0, pass.limits.items, summaries);
      if (isError(view)) return appendError(json, view, pass, depth, path);
      if (!isObject(view)) return json + encodePrimitive(view, pass);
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
      json = appendValue(
        json,
        read(items, index),
        pass,
        depth + 1,
        pass.maskedPaths ? `${path}.${index}` : path,
      );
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

      const { labels, textLabels, isSecret, serializer } = keyFor(name);
      if (textLabels && isPlainText(value, pass)) {
        json = json + textLabels[place] + value;
        place = IN_STRING;
        continue;
      }
      const fieldPath = pass.maskedPaths ? `${path}.${name}` : path;
      json += labels[place];
      place = AFTER_VALUE;
      if (isSecret) json += MASK;
      else if (pass.writesStrings) json += encodeAsString(value, pass, fieldPath, serializer);
      else json = appendValue(json, value, pass, depth + 1, fieldPath, serializer);
    }
    if (pass.ancestors.length === 1) pass.isRootAnObject = true;
    return json + ENDINGS[place];
  }

  /** Allows no errors in the value (`causes` is -1), since one that holds itself would start passes without end. */
  const toTextInError = (value: unknown, length: number): string => toText(value, length, -1);

  /** Writes the name and the message first, and then the error's other fields into the same object. */
  function appendError(json: string, thrown: unknown, pass: Pass, depth: number, path: string): string {
    if (pass.enclosingErrors > pass.limits.causes) return json + '"[cut: nested error]"';
    const details = attempt(() => serializerFor(thrown)?.(thrown));
    const [name, message, rest] = errorFields(thrown, toTextInError, details);
    json = json + '{"name":' + encodePrimitive(name, pass) + ',"message":' + encodePrimitive(message, pass);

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

  function toText(value: unknown, stringLength: number, causes = limits.causes): string {
    const pass = startPass({ ...limits, stringLength, causes });
    return JSON.parse(encodeAsString(value, pass, '$')) as string;
  }

  return {
    limits,
    text: encodeText,
    toText,
    data(data, within, pii) {
      const pass = startPass(within, pii);
      const json = appendValue('', data, pass, 0, '$');
      // Reading `json[0]` would tell the same, but V8 copies a concatenated string when it is first indexed.
      return pass.isRootAnObject ? json : `{"value":${json}}`;
    },
    context: (context, within, pii) => appendFields('', context, startPass(within, pii, true), 0, '$'),
    exception(thrown, within) {
      const pass = startPass(within);
      pass.ancestors.push(thrown);
      return appendError('', thrown, pass, 0, '$');
    },
  };
}

/** A quick test that most literals and arrays pass. Anything else may need a serializer or a summary. */
const isPlainData = (value: Fields): boolean =>
  (Array.isArray(value) || value.constructor === Object) && !(value as Fields).toJSON;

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
import { createRedaction, pathPattern, REDACTED, type RedactOptions } from './redaction.js';
import { createSerializers, type Serializer, type SerializersOption } from './serializers.js';
import { summarize } from './summaries.js';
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

/** The state of one pass. It is not the encoder's own, because a getter may log in the middle of one. */
interface Pass {
  limits: Limits;
  /** Past this length the text is certainly too large, and the pass may stop. */
  maxLength: number;
  ancestors: unknown[];
  /** How many errors enclose the current value. */
  errors: number;
  masked: RegExp | undefined;
  /** Whether the top object's values become strings. */
  isFlat: boolean | undefined;
  /** The text as it stood when an object last ended. */
  atObjectEnd: string;
}

const MASK = `"${REDACTED}"`;
/** Scrubbing reads this far past a cut, so that it still knows a secret that the cut goes through. */
const SCRUB_MARGIN = 1024;
/** The top object outlasts those inside it when limits are squeezed, as its keys are the caller's own. */
const TOP_ITEMS_FACTOR = 16;

export function createEncoder(options: EncodingOptions): Encoder {
  const limits = resolveLimits(options.limits);
  const { isSecretKey, scrub, needsCare, isPlainLines, paths } = createRedaction(options.redact);
  const { forKey, forValue: serializerFor } = createSerializers(options.serializers);
  const maskedByPii = new WeakMap<readonly string[], RegExp | undefined>();
  const maskedEverywhere = pathPattern(paths);
  const encodeName = (name: string): string => encodeText(name, limits.stringLength + LONG_KEY_LENGTH);
  const keyFor = createKeyCache(encodeName, isSecretKey, forKey);

  function startPass(within: Limits, pii?: readonly string[], isFlat?: boolean): Pass {
    if (pii && !maskedByPii.has(pii)) maskedByPii.set(pii, pathPattern([...paths, ...pii]));
    return {
      limits: within,
      maxLength: within.recordBytes,
      ancestors: [],
      errors: 0,
      masked: pii ? maskedByPii.get(pii) : maskedEverywhere,
      isFlat,
      atObjectEnd: '',
    };
  }

  function encodeText(text: string, maxLength: number): string {
    if (text.length > maxLength) return quote(cut(scrub(text.slice(0, maxLength + SCRUB_MARGIN)), maxLength));
    // Most strings need neither escaping nor scrubbing, and most stacks only their line breaks escaped.
    if (!needsCare.test(text)) return '"' + text + '"';
    return isPlainLines(text) ? '"' + text.replaceAll('\n', '\\n') + '"' : quote(scrub(text));
  }

  const isPlainText = (value: unknown, pass: Pass): boolean | undefined =>
    !pass.masked &&
    (typeof value === 'string'
      ? value.length <= pass.limits.stringLength && !needsCare.test(value)
      : pass.isFlat && typeof value === 'number');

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
    if (pass.masked?.test(path)) return json + MASK;
    const { errors, ancestors } = pass;
    const enclosing = ancestors.length;
    try {
      if (serializer) value = serializer(value);
      if (!isObject(value)) return json + encodePrimitive(value, pass);
      if (ancestors.includes(value)) return json + '"[Circular]"';
      ancestors.push(value);
      const longer = appendObject(json, value, pass, depth, path);
      ancestors.pop();
      return longer;
    } catch (thrown) {
      ancestors.length = enclosing;
      pass.errors = errors;
      return json + encodePrimitive(unreadable(thrown), pass);
    }
  }

  function appendObject(json: string, value: Fields, pass: Pass, depth: number, path: string): string {
    let view: unknown = value;
    if (!isPlainData(value)) {
      const serializer = serializerFor(value);
      if (serializer && !isError(value)) view = serializer(value);
      if (isObject(view)) view = summarize(view, pass.errors > 0, pass.limits.items);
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
      json = appendValue(json, read(items, index), pass, depth + 1, pass.masked ? `${path}.${index}` : path);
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
    const maxItems = depth || pass.errors > 1 ? items : Math.min(items * TOP_ITEMS_FACTOR, limits.items);
    let count = 0;
    // Engines read `fields[name]` fastest right inside a for-in, so neither `Object.keys` nor `read` is used.
    for (const name in fields) {
      if (json.length > pass.maxLength || !Object.prototype.hasOwnProperty.call(fields, name)) break;
      if (count++ === maxItems) {
        json += `${SEPARATORS[place]}"[cut]":"${Object.keys(fields).length - maxItems} more"`;
        place = AFTER_VALUE;
        break;
      }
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
      const fieldPath = pass.masked ? `${path}.${name}` : path;
      json += labels[place];
      place = AFTER_VALUE;
      if (isSecret) json += MASK;
      else if (pass.isFlat) json += encodeAsString(value, pass, fieldPath, serializer);
      else json = appendValue(json, value, pass, depth + 1, fieldPath, serializer);
    }
    return (pass.atObjectEnd = json + ENDINGS[place]);
  }

  /** Errors inside are cut, since one that holds itself would otherwise start passes without end. */
  const toTextInError = (value: unknown, length: number): string => toText(value, length, -1);

  /** A chain of errors has a limit of its own, so a cause uses up no depth. */
  function appendError(json: string, thrown: unknown, pass: Pass, depth: number, path: string): string {
    if (pass.errors > pass.limits.causes) return json + '"[cut: nested error]"';
    const details = attempt(() => serializerFor(thrown)?.(thrown));
    const [name, message, rest] = errorFields(thrown, toTextInError, details);
    json = json + '{"name":' + encodePrimitive(name, pass) + ',"message":' + encodePrimitive(message, pass);
    json = appendFields(json, rest, pass, pass.errors++ ? depth - 1 : 0, path, AFTER_VALUE);
    pass.errors--;
    return json;
  }

  /** A JSON string for any value: one that is not text becomes its JSON. */
  function encodeAsString(value: unknown, outer: Pass, path: string, serializer?: Serializer): string {
    const maxLength = outer.limits.stringLength;
    const json = appendValue('', value, { ...outer, maxLength, isFlat: false }, 1, path, serializer);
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
      // Looking for a `{` at its start would make the engine copy all of it.
      return json === pass.atObjectEnd ? json : `{"value":${json}}`;
    },
    context: (context, within, pii) => appendFields('', context, startPass(within, pii, true), 0, '$'),
    exception(thrown, within) {
      const pass = startPass(within);
      pass.ancestors.push(thrown);
      return appendError('', thrown, pass, 0, '$');
    },
  };
}

/** A quick test that most literals and arrays pass. What fails it is looked at closely. */
const isPlainData = (value: Fields): boolean =>
  (Array.isArray(value) || value.constructor === Object) && !(value as Fields).toJSON;

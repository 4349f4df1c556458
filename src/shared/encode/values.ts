// One bounded pass from any value to redacted JSON text. It appends to a string, and clones nothing.
import { attempt } from '../diagnostics.js';
import { isError, isObject, read, unreadable } from '../fields.js';
import type { Fields } from '../record.js';
import { errorFields } from './error-fields.js';
import { createKeyCache, LONG_KEY_LENGTH } from './keys.js';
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
  /** Characters left before the result is certainly too large, and the pass may stop. */
  room: number;
  ancestors: object[];
  /** How many errors enclose the current value. */
  errors: number;
  masked: RegExp | undefined;
  /** Whether the top object's values become strings. */
  isFlat: boolean;
}

/** Scrubbing reads this far past a cut, so that it still knows a secret that the cut goes through. */
const SCRUB_MARGIN = 1024;
/** The top object outlasts those inside it when limits are squeezed, as its keys are the caller's own. */
const TOP_ITEMS_FACTOR = 16;

export function createEncoder(options: EncodingOptions): Encoder {
  const limits = resolveLimits(options.limits);
  const { isSecretKey, scrub, needsCare, isPlainLines, paths } = createRedaction(options.redact);
  const { forKey, forValue: serializerFor } = createSerializers(options.serializers);
  const maskedEverywhere = pathPattern(paths);
  const maskedByType = new WeakMap<readonly string[], RegExp | undefined>();
  const encodeName = (name: string): string => encodeText(name, limits.stringLength + LONG_KEY_LENGTH);
  const keyFor = createKeyCache(encodeName, isSecretKey, forKey);

  function startPass(passLimits: Limits, pii?: readonly string[], isFlat = false): Pass {
    if (pii && !maskedByType.has(pii)) maskedByType.set(pii, pathPattern([...paths, ...pii]));
    const masked = pii ? maskedByType.get(pii) : maskedEverywhere;
    return { limits: passLimits, room: passLimits.recordBytes, ancestors: [], errors: 0, masked, isFlat };
  }

  function encodeText(text: string, maxLength: number): string {
    if (text.length > maxLength) return quote(cut(scrub(text.slice(0, maxLength + SCRUB_MARGIN)), maxLength));
    // Most strings need neither escaping nor scrubbing, and most stacks only their line breaks escaped.
    if (!needsCare.test(text)) return `"${text}"`;
    return isPlainLines(text) ? `"${text.replaceAll('\n', '\\n')}"` : quote(scrub(text));
  }

  /** `path` is only built while there are paths to mask. */
  function encodeValue(
    value: unknown,
    pass: Pass,
    depth: number,
    path: string,
    serializer?: Serializer,
  ): string {
    if (pass.masked?.test(path)) return `"${REDACTED}"`;
    const { errors, ancestors } = pass;
    const enclosing = ancestors.length;
    try {
      if (serializer) value = serializer(value);
      if (!isObject(value)) return encodePrimitive(value, pass);
      if (ancestors.includes(value)) return '"[Circular]"';
      ancestors.push(value);
      const json = encodeObject(value, pass, depth, path);
      ancestors.pop();
      return json;
    } catch (thrown) {
      ancestors.length = enclosing;
      pass.errors = errors;
      return encodePrimitive(unreadable(thrown), pass);
    }
  }

  function encodePrimitive(value: unknown, pass: Pass): string {
    if (typeof value === 'string') {
      const json = encodeText(value, pass.limits.stringLength);
      pass.room -= json.length;
      return json;
    }
    if (Number.isFinite(value) || typeof value === 'boolean') return `${value}`;
    if (value == null) return 'null';
    // BigInt, NaN and the infinities are strings too, since a reader would round or refuse them.
    return encodePrimitive(typeof value === 'function' ? `[Function ${value.name}]` : String(value), pass);
  }

  function encodeObject(value: Fields, pass: Pass, depth: number, path: string): string {
    let view: unknown = value;
    if (!isPlainData(value)) {
      const serializer = serializerFor(value);
      if (serializer && !isError(value)) view = serializer(value);
      if (isObject(view)) view = summarize(view, pass.errors > 0, pass.limits.items);
      if (isError(view)) return encodeError(view, pass, depth, path);
      if (!isObject(view)) return encodePrimitive(view, pass);
    }
    if (depth > pass.limits.depth) return '"[cut: too deep]"';
    return Array.isArray(view)
      ? encodeItems(view, pass, depth, path)
      : encodeFields('', view as Fields, pass, depth, path);
  }

  function encodeItems(items: unknown[], pass: Pass, depth: number, path: string): string {
    let json = '[';
    for (let index = 0; index < items.length && pass.room-- > 0; index++) {
      if (index) json += ',';
      if (index === pass.limits.items) return `${json}"[cut: ${items.length - index} more]"]`;
      json += encodeValue(read(items, index), pass, depth + 1, pass.masked ? `${path}.${index}` : path);
    }
    return `${json}]`;
  }

  /** `json` is empty, or an object that has been begun. */
  function encodeFields(json: string, fields: Fields, pass: Pass, depth: number, path: string): string {
    const { items } = pass.limits;
    const maxItems = depth || pass.errors > 1 ? items : Math.min(items * TOP_ITEMS_FACTOR, limits.items);
    let count = 0;
    // Engines read `fields[name]` fastest right inside a for-in, so neither `Object.keys` nor `read` is used.
    for (const name in fields) {
      if (pass.room <= 0 || !Object.prototype.hasOwnProperty.call(fields, name)) break;
      if (count++ === maxItems) {
        return `${json ? `${json},` : '{'}"[cut]":"${Object.keys(fields).length - maxItems} more"}`;
      }
      let value: unknown;
      try {
        value = fields[name];
      } catch (thrown) {
        value = unreadable(thrown);
      }
      if (value === undefined) continue;

      const { opening, following, isSecret, serializer } = keyFor(name);
      const fieldPath = pass.masked ? `${path}.${name}` : path;
      pass.room -= opening.length;
      json += json ? following : opening;
      if (isSecret) json += `"${REDACTED}"`;
      else if (pass.isFlat) json += encodeAsString(value, pass, fieldPath, serializer);
      else json += encodeValue(value, pass, depth + 1, fieldPath, serializer);
    }
    return json ? `${json}}` : '{}';
  }

  /** Errors inside are cut, since one that holds itself would otherwise start passes without end. */
  const toTextInError = (value: unknown, length: number): string => toText(value, length, -1);

  /** A chain of errors has a limit of its own, so a cause uses up no depth. */
  function encodeError(thrown: unknown, pass: Pass, depth: number, path: string): string {
    if (pass.errors > pass.limits.causes) return '"[cut: nested error]"';
    const { name, message, rest } = errorFields(
      thrown,
      toTextInError,
      attempt(() => serializerFor(thrown)?.(thrown)),
    );
    const head = `{"name":${encodePrimitive(name, pass)},"message":${encodePrimitive(message, pass)}`;
    const json = encodeFields(head, rest, pass, pass.errors++ ? depth - 1 : 0, path);
    pass.errors--;
    return json;
  }

  /** A JSON string for any value: one that is not text becomes its JSON. */
  function encodeAsString(value: unknown, outer: Pass, path: string, serializer?: Serializer): string {
    const { stringLength } = outer.limits;
    const inner = { ...outer, room: stringLength, isFlat: false };
    let json = encodeValue(value, inner, 1, path, serializer);
    if (json[0] !== '"') json = quoteWithin(json, stringLength);
    outer.room -= json.length;
    return json;
  }

  function toText(value: unknown, stringLength: number, causes = limits.causes): string {
    const pass = startPass({ ...limits, stringLength, causes });
    return JSON.parse(encodeAsString(value, pass, '$')) as string;
  }

  return {
    limits,
    text: encodeText,
    toText,
    data(data, passLimits, pii) {
      // Looking at the text's first character makes the engine copy all of it, which a literal is spared.
      const literalJson = attempt(() => {
        const pass = startPass(passLimits, pii);
        pass.ancestors.push(data as Fields);
        return (
          isPlainData(data as Fields) &&
          !Array.isArray(data) &&
          encodeFields('', data as Fields, pass, 0, '$')
        );
      });
      if (literalJson) return literalJson;
      const json = encodeValue(data, startPass(passLimits, pii), 0, '$');
      return json[0] === '{' ? json : `{"value":${json}}`;
    },
    context: (context, passLimits, pii) =>
      encodeFields('', context, startPass(passLimits, pii, true), 0, '$'),
    exception(thrown, passLimits) {
      const pass = startPass(passLimits);
      if (isObject(thrown)) pass.ancestors.push(thrown);
      return encodeError(thrown, pass, 0, '$');
    },
  };
}

/** A quick test that most literals and arrays pass. What fails it is looked at closely. */
const isPlainData = (value: Fields): boolean =>
  (value.constructor === Object || Array.isArray(value)) && !value.toJSON;

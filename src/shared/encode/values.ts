// One bounded pass from any value to redacted JSON text. It appends to a string, and clones nothing.
import { attempt } from '../guards/diagnostics.js';
import { isError, isObject, read, unreadable } from '../guards/safe-access.js';
import type { Fields } from '../record/record.js';
import { errorFields } from './error-fields.js';
import { fieldsWriter } from './fields.js';
import { isHttpResult, summarizeFetch, withCallSummary, type Shorten } from './http.js';
import { cacheByKey, LONG_KEY_LENGTH, type Key } from './keys.js';
import type { Limits } from './limits.js';
import type { Pass } from './pass.js';
import { lastKeyOf, pathTo } from './paths.js';
import type { Steps, Writer } from './platform.js';
import type { Redaction } from './redaction.js';
import { followsSecretName, isSecretInput, VALUE_KEY } from './secrets/named-values.js';
import { withhold } from './secrets/quoted.js';
import type { Serializer, Serializers } from './serializers.js';
import { isPlainData, summarize } from './summaries.js';
import { cut, escapeText, quoteWithin } from './text.js';

/** Scrubbing reads this far past a cut, so that it still knows a secret that the cut goes through. */
const SCRUB_MARGIN = 1024;
/** The length of a reply's body, or of a message that is made from a value. */
const SHORT_TEXT_LENGTH = 512;

export function createWriter(
  limits: Limits,
  { secrecyOf, mask, scrub, options: redact }: Redaction,
  { forKey, forValue: serializerFor }: Serializers,
): Writer {
  const withheld: string[] = [];
  const steps: Steps = {
    escape: (text) => escapeText(scrub(text)),
    summarizeInstance: summarizeFetch,
    errorFields,
  };

  const keyFor = cacheByKey((name): Key => {
    const label = encodeText(name, limits.stringLength + LONG_KEY_LENGTH) + ':';
    const secrecy = secrecyOf(name);
    const serializer = forKey(name);
    return { label, secrecy, serializer, isPlain: !secrecy && !serializer && !VALUE_KEY.test(name) };
  });

  const appendFields = fieldsWriter(steps, keyFor, appendValue, appendField);

  function encodeText(text: string, maxLength: number): string {
    if (text.length <= maxLength) return '"' + steps.escape(text) + '"';
    return '"' + escapeText(cut(scrub(text.slice(0, maxLength + SCRUB_MARGIN)), maxLength)) + '"';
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

  function encodeData(data: unknown, pass: Pass): string {
    const fields = data as Fields;
    // V8 copies a joined text when it is first indexed, so a literal is spared the test for a brace.
    const ofLiteral = attempt(() => {
      if (fields.constructor !== Object || !isPlainData(fields)) return;
      pass.ancestors[0] = fields;
      return appendFields('', fields, pass, 0, '$', '{');
    });
    if (ofLiteral) return ofLiteral;
    pass.ancestors[0] = undefined;
    const json = appendValue('', data, pass, 0, '$');
    return json[0] === '{' ? json : `{"value":${json}}`;
  }

  function appendValue(
    json: string,
    value: unknown,
    pass: Pass,
    depth: number,
    path: string,
    serializer?: Serializer,
  ): string {
    const { enclosingErrors, ancestors } = pass;
    if (pass.maskedPaths?.test(path)) {
      if (enclosingErrors > 0) withhold(withheld, value);
      return json + encodeMask(value, pass, lastKeyOf(path));
    }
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
      if (isObject(view)) view = summarize(view, pass, steps);
      if (isError(view)) return appendError(json, view, pass, depth, path);
      if (!isObject(view)) return json + encodePrimitive(view, pass);
      if (isHttpResult(view)) view = withCallSummary(view, view, shortener(pass, path));
    }
    if (depth > pass.limits.depth) return json + '"[cut: too deep]"';
    return Array.isArray(view)
      ? appendItems(json, view, pass, depth, path)
      : appendFields(json, view as Fields, pass, depth, path, '{');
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

  function appendField(
    json: string,
    owner: Fields,
    name: string,
    value: unknown,
    pass: Pass,
    depth: number,
    path: string,
  ): string {
    const { secrecy, serializer } = keyFor(name);
    // A validator may file each field's error under that field's name.
    const isKept = isBlank(value) || (pass.enclosingErrors > 0 && isError(value));
    const isInput = redact && !isKept && isSecretInput(owner, name, value, pass, secrecyOf);
    if (isInput) withhold(withheld, value);
    if (isInput || secrecy === 'always' || (secrecy && !isKept)) return json + encodeMask(value, pass, name);
    const fieldPath = pass.maskedPaths ? pathTo(path, name) : path;
    return pass.writesStrings
      ? json + encodeAsString(value, pass, fieldPath, serializer)
      : appendValue(json, value, pass, depth + 1, fieldPath, serializer);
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
    const [name, message, rest] = steps.errorFields(thrown, shortener(pass, path), details);

    // A chain of errors has a limit of its own, `causes`. So the outermost error counts depth from zero,
    // and one inside it stays at the depth of the object that holds it.
    const errorDepth = pass.enclosingErrors === 0 ? 0 : depth - 1;
    pass.enclosingErrors++;
    json = json + '{"name":' + encodePrimitive(name, pass) + ',"message":';
    json = appendValue(json, message, pass, depth, `${path}.message`);
    json = appendFields(json, rest, pass, errorDepth, path, ',');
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
    return JSON.parse(encodeAsString(value, pass, path)) as string;
  }

  return { steps, withheld, encodeText, encodeData, keyFor, toText, appendFields, appendError };
}

/** Such a value is no secret, and shows that one is missing. */
const isBlank = (value: unknown): boolean => value == null || value === '' || typeof value === 'boolean';

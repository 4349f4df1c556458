// Turns errors into plain data without a logger, and that data back into errors.
import { isError, isLiteral, isObject } from '../guards/safe-access.js';
import type { Fields, SerializedError } from '../record/record.js';
import { canSqueeze, checkLimits, squeeze } from './limits.js';
import type { RedactOptions } from './redaction.js';
import { SERVER_SUMMARIES } from './server-summaries.js';
import { createEncoder } from './values.js';

/** The options of `serializeError`. */
export interface SerializeOptions {
  /** Keeps only these keys of each error in the chain, besides `name` and `message`. */
  include?: readonly string[];
  /** Leaves these keys out, at any depth. */
  exclude?: readonly string[];
  /** Levels of nesting to keep. Defaults to 12. */
  depth?: number;
  /** Characters to keep of each string. Defaults to 8,192. */
  stringLength?: number;
  /** As the logger's option of that name. */
  redact?: RedactOptions | readonly string[] | boolean;
}

type ErrorClass = abstract new (...args: never[]) => Error;

/** The options of `deserializeError`. */
export interface DeserializeOptions {
  /** Your own classes, matched by name. Their constructors are not run. */
  classes?: readonly ErrorClass[];
}

const BUILT_IN_CLASSES = /^(Eval|Range|Reference|Syntax|Type|URI|Aggregate|Suppressed)Error$/;
/** The engine keeps these out of `Object.keys`, and so does a restored error. */
const HIDDEN_KEYS = ['name', 'message', 'stack', 'cause', 'errors', 'error', 'suppressed'];

/** Anything thrown as plain, bounded, redacted data: what a record holds under `exception`. */
export function serializeError(thrown: unknown, options: SerializeOptions = {}): SerializedError {
  const { include, exclude = [], depth, stringLength, redact } = options;
  checkLimits({ depth, stringLength });
  const encoder = createEncoder({ redact, limits: { depth, stringLength } }, SERVER_SUMMARIES);
  let { limits } = encoder;
  let json = encoder.exception(thrown, limits);
  while (json.length > limits.recordBytes && canSqueeze(limits)) {
    limits = squeeze(limits);
    json = encoder.exception(thrown, limits);
  }

  return JSON.parse(json, function (this: unknown, key, value: unknown) {
    if (!isSerializedError(this)) return exclude.includes(key) ? undefined : value;
    const isKept =
      key === 'name' || key === 'message' || (!exclude.includes(key) && (include?.includes(key) ?? true));
    return isKept ? value : undefined;
  }) as SerializedError;
}

/** An Error from `serializeError`'s output, with its class, fields, causes and members restored. */
export function deserializeError(serialized: unknown, { classes = [] }: DeserializeOptions = {}): Error {
  const restored = new Map<unknown, Error>();

  function restore(value: unknown): unknown {
    if (!isSerializedError(value)) return value;
    if (restored.has(value)) return restored.get(value);
    const error = emptyError(value, classes);
    restored.set(value, error);
    for (const [key, field] of Object.entries({ stack: undefined, ...value })) {
      Object.defineProperty(error, key, {
        value: Array.isArray(field) ? field.map(restore) : restore(field),
        enumerable: !HIDDEN_KEYS.includes(key),
        writable: true,
        configurable: true,
      });
    }
    return error;
  }

  return normalizeError(restore(serialized));
}

/** An Error for anything thrown. An error is returned as it is; anything else becomes the new one's `cause`. */
export function normalizeError(thrown: unknown): Error {
  if (isError(thrown)) return thrown;
  const { name, message } = serializeError(thrown);
  return Object.defineProperty(new Error(message, { cause: thrown }), 'name', {
    value: name,
    writable: true,
    configurable: true,
  });
}

function isSerializedError(value: unknown): value is SerializedError {
  return (
    isObject(value) && isLiteral(value) && typeof value.name === 'string' && typeof value.message === 'string'
  );
}

function emptyError({ name, message, code }: SerializedError, classes: readonly ErrorClass[]): Error {
  // A DOMException is named for its kind, such as `AbortError`, so it is recognised by that kind's numeric code.
  const domException = typeof code === 'number' && new DOMException(message, name);
  if (domException && code && domException.code === code) return domException;

  const builtIn = BUILT_IN_CLASSES.test(name)
    ? ((globalThis as Fields)[name] as ErrorClass | undefined)
    : undefined;
  const errorClass =
    classes.find((each) => each.name === name || each.prototype.name === name) ?? builtIn ?? Error;
  return Reflect.construct(Error, [], errorClass) as Error;
}

// Makes real errors of plain data, and of whatever else was thrown.
import { attempt } from '../guards/diagnostics.js';
import { classNameOf, isError, isObject, merge } from '../guards/safe-access.js';
import type { Fields, SerializedError } from '../record/record.js';
import { hasMessage, isSerializedError, serializeError } from './serialize-error.js';

type ErrorClass = abstract new (...args: never[]) => Error;

/** The options of `deserializeError`. */
export interface DeserializeOptions {
  /** Your own classes, matched by name. Their constructors are not run. */
  classes?: readonly ErrorClass[];
}

const BUILT_IN_CLASSES = /^(Eval|Range|Reference|Syntax|Type|URI|Aggregate|Suppressed)Error$/;
/** The engine keeps these out of `Object.keys`, and so does a restored error. */
const HIDDEN_KEYS = ['name', 'message', 'stack', 'cause', 'errors', 'error', 'suppressed'];
/** A getter may make a new cause each time that it is read. */
const MAX_REPAIRED_ERRORS = 1000;

/** An Error from `serializeError`'s output, or from anything like it, with its class, fields and causes restored. */
export function deserializeError(serialized: unknown, { classes = [] }: DeserializeOptions = {}): Error {
  const restored = new Map<unknown, Error>();

  /** A field with just a `message` may well be data, so only the top and a cause need no more than that. */
  function restore(value: unknown, isExpected: boolean): unknown {
    if (isError(value) || !(isExpected ? hasMessage(value) : isSerializedError(value))) return value;
    if (restored.has(value)) return restored.get(value);
    const fields = fieldsOf(value as Fields);
    const error = emptyError(fields, classes);
    restored.set(value, error);
    for (const [key, field] of Object.entries(fields)) {
      const restoreField = (each: unknown): unknown => restore(each, key === 'cause');
      define(error, key, Array.isArray(field) ? field.map(restoreField) : restoreField(field));
    }
    return error;
  }

  const error = restore(serialized, true);
  return isError(error) ? error : wrap(error);
}

/** Whether a value is an error of any realm, or has the name and the message of one, as it does after JSON. */
export function isErrorLike(value: unknown): value is { name: string; message: string; stack?: string } {
  if (isError(value)) return true;
  const name = isObject(value) && attempt(() => value.name);
  const hasStack = isObject(value) && typeof attempt(() => value.stack) === 'string';
  // A contact form has a name and a message too.
  return hasMessage(value) && typeof name === 'string' && (hasStack || /(Error|Exception)$/.test(name));
}

/**
 * An Error for anything thrown. An error is returned with its name, message, stack and causes repaired, in place
 * unless it is frozen. An object with a message is restored, and anything else becomes a new error's `cause`.
 */
export function normalizeError(thrown: unknown): Error {
  const repaired = new Map<unknown, Error>();

  function normalize(value: unknown): Error {
    if (repaired.has(value)) return repaired.get(value)!;
    const found = deserializeError(value);
    if (!isError(value) && !hasMessage(value)) return found;
    const repairs = repairsFor(found);
    let error = found;
    repaired.set(value, error);

    if (repaired.size < MAX_REPAIRED_ERRORS) {
      const cause = attempt(() => found.cause);
      const members = attempt(() => (found as AggregateError).errors);
      const normalCause = cause == null || typeof cause === 'function' ? cause : normalize(cause);
      if (!Object.is(normalCause, cause)) repairs.cause = normalCause;
      if (found instanceof AggregateError && Array.isArray(members)) {
        const normalMembers = members.map(normalize);
        if (normalMembers.some((each, index) => each !== members[index])) repairs.errors = normalMembers;
      }
    }
    if (!Object.entries(repairs).every(([key, field]) => attempt(() => define(found, key, field)))) {
      error = Reflect.construct(Error, [], found.constructor) as Error;
      for (const [key, field] of Object.entries(merge(fieldsOf(found), repairs))) define(error, key, field);
      repaired.set(value, error);
    }
    return error;
  }

  return normalize(thrown);
}

/** Good values for those of an error's name, message and stack that are missing, are not text, or throw. */
function repairsFor(error: Error): Fields {
  const [name, message, stack] = (['name', 'message', 'stack'] as const).map((key) =>
    attempt((): unknown => error[key]),
  );
  const repairs: Fields = {};
  if (typeof name !== 'string' || !name) repairs.name = attempt(() => classNameOf(error)) ?? 'Error';
  if (typeof message !== 'string') repairs.message = message == null ? '' : serializeError(message).message;
  if (typeof stack !== 'string' || !stack)
    repairs.stack = `${repairs.name ?? name}: ${repairs.message ?? message}`;
  return repairs;
}

function wrap(thrown: unknown): Error {
  const { name, message } = serializeError(thrown);
  return define(new Error(message, { cause: thrown }), 'name', name);
}

const define = (error: Error, key: string, value: unknown): Error =>
  Object.defineProperty(error, key, {
    value,
    enumerable: !HIDDEN_KEYS.includes(key),
    writable: true,
    configurable: true,
  });

/** The own fields of an object, and those that an error hides or inherits. */
function fieldsOf(value: object): SerializedError {
  const fields = merge({ stack: undefined }, value);
  for (const key of HIDDEN_KEYS) {
    const field = attempt(() => (value as Fields)[key]);
    if (field !== undefined) fields[key] = field;
  }
  if (typeof fields.name !== 'string' || !fields.name) fields.name = 'Error';
  return fields as SerializedError;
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

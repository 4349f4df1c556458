// Reading values safely, although a getter may throw, a proxy may be revoked, and an object may be of another realm.
import type { Fields } from '../record/record.js';
import { attempt } from './diagnostics.js';

export const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

/** Stands in for `Object.hasOwn`, which Safari lacks before 15.4. */
export const hasOwn = (owner: object, key: PropertyKey): boolean =>
  Object.prototype.hasOwnProperty.call(owner, key);

/** True for an object literal of any realm. */
export function isLiteral(value: unknown): boolean {
  try {
    if (!isObject(value)) return false;
    const prototype: object | null = Object.getPrototypeOf(value);
    return prototype === Object.prototype || !prototype || !Object.getPrototypeOf(prototype);
  } catch {
    return false;
  }
}

/** The built-in kind of a value, such as `Date` or `Map`. Unlike `instanceof`, it holds across realms. */
export const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);

export const isError = (value: unknown): value is Error =>
  isObject(value) &&
  !!attempt(
    () => value instanceof Error || (!isLiteral(value) && /^(Error|DOMException)$/.test(tagOf(value))),
  );

export const classNameOf = (value: object): string => value.constructor?.name || tagOf(value);

/** What stands in for a value that threw when it was read. */
export const unreadable = (thrown: unknown): string =>
  `[Threw: ${attempt(() => String((thrown as Error)?.message ?? thrown))}]`;

/** A field's value, or a note of what its getter threw. */
export function read(owner: object, key: string | number): unknown {
  try {
    return (owner as Fields)[key];
  } catch (thrown) {
    return unreadable(thrown);
  }
}

/** The own keys of anything. A primitive has none, and nor has a proxy that throws. */
export function keysOf(value: unknown): string[] {
  try {
    return isObject(value) ? Object.keys(value) : [];
  } catch {
    return [];
  }
}

/** Sets an own field, whatever its key. */
export function setField(owner: Fields, key: string, value: unknown): void {
  // Assigning to this one key would set the prototype.
  if (key === '__proto__') Object.defineProperty(owner, key, { value, enumerable: true, configurable: true });
  else owner[key] = value;
}

/** A new object with the own fields of both. The second wins. */
export function merge(first: unknown, second?: unknown): Fields {
  const merged: Fields = {};
  for (const key of keysOf(first)) setField(merged, key, read(first as Fields, key));
  for (const key of keysOf(second)) setField(merged, key, read(second as Fields, key));
  return merged;
}

/** An id or a name as a string, whatever it was given as. */
export const optionalText = (value: unknown): string | undefined =>
  typeof value === 'string' ? value : value == null ? undefined : attempt(() => String(value));

/** The keys of `first` that `second` has too. */
export const sharedKeys = (first: unknown, second: unknown): string[] =>
  keysOf(first).filter((key) => attempt(() => hasOwn(second as object, key)));

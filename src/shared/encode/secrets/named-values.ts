// Values whose name stands beside them rather than over them: `['Authorization', x]`, `{ name, value }`, and
// the issues that validators report.
import { isObject } from '../../guards/safe-access.js';
import type { Fields } from '../../record/record.js';
import type { Pass } from '../pass.js';
import type { SecrecyOf } from './names.js';

/** The keys that hold such a value. The last two are where superstruct and joi keep all of their input. */
export const VALUE_KEY = /^((original)?value|input|branch|_original)$/i;
const NAME_KEYS = ['name', 'Name', 'key', 'field', 'property', 'path'];
/** In a long list, only a name that is spelled like a header is taken for the first of a pair. */
const HEADER_NAME = /^([A-Z]|authorization|cookie)|-/;

/** A phrase such as `invalid token` is no name. */
const isSecretName = (name: unknown, secrecyOf: SecrecyOf): unknown =>
  typeof name === 'string' && !name.includes(' ') && secrecyOf(name);

/**
 * Whether a field holds a value that its owner gives a secret name. In an error, so does a field that holds all
 * that a validator was given: a request's body, or a lone value that may be a password, as nothing names it.
 */
export function isSecretInput(
  owner: Fields,
  key: string,
  value: unknown,
  pass: Pass,
  secrecyOf: SecrecyOf,
): boolean {
  if (!VALUE_KEY.test(key)) return false;
  if (pass.enclosingErrors > 0 && key === '_original') return true;
  if (pass.enclosingErrors > 0 && ('path' in owner || 'key' in owner)) {
    if (isObject(value) || (owner.path ?? owner.key) === undefined) return true;
  }
  // A path may be a list of names, or of objects with a key.
  const names = NAME_KEYS.flatMap((each) => owner[each] as Fields[]);
  return names.some((part) => isSecretName(part?.key ?? part, secrecyOf));
}

/** Whether a list's item follows a secret name: in a pair, a flat list of headers, or a command's arguments. */
export function followsSecretName(items: unknown[], index: number, secrecyOf: SecrecyOf): unknown {
  const name = index > 0 && items[index - 1];
  if (typeof name !== 'string') return false;
  const isPaired = index % 2 === 1 && (items.length === 2 || HEADER_NAME.test(name));
  return (isPaired || name.startsWith('--')) && isSecretName(name, secrecyOf);
}

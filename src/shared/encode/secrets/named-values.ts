// Values whose name stands beside them rather than over them: `['Authorization', x]`, `{ name, value }`, and
// the issues that validators report.
import { isError, isObject } from '../../guards/safe-access.js';
import type { Fields } from '../../record/record.js';
import type { Pass } from '../pass.js';
import type { Secrecy, SecrecyOf } from './names.js';
import { withhold } from './quoted.js';

/** The keys that hold such a value. The last two are where superstruct and joi keep all of their input. */
export const VALUE_KEY = /^((original)?value|input|branch|_original)$/i;
const NAME_KEYS = ['name', 'Name', 'key', 'Key', 'field', 'property', 'path'];
/** In a long list, a name with another spelling is more likely one of several names than the first of a pair. */
const HEADER_NAME = /^([A-Z]|authorization|cookie)|-/;

/** A phrase such as `invalid token` is no name. */
const isSecretName = (name: unknown, secrecyOf: SecrecyOf): unknown =>
  typeof name === 'string' && !name.includes(' ') && secrecyOf(name);

/** Whether an object gives a secret name for its value. A path may be a list of names, or of objects with a key. */
const namesSecret = (owner: Fields, secrecyOf: SecrecyOf): boolean =>
  NAME_KEYS.some((key) => {
    const name = owner[key];
    return Array.isArray(name)
      ? name.some((part) => isSecretName(part?.key ?? part, secrecyOf))
      : isSecretName(name, secrecyOf);
  });

/**
 * Whether a value in an error is all that a validator was given, rather than one field of it. That is a request's
 * body, or a lone value that may be a password, as nothing names it.
 */
const isWholeInput = (owner: Fields, key: string, value: unknown): boolean =>
  key === '_original' ||
  (('path' in owner || 'key' in owner) && (isObject(value) || !(owner.path || 'key' in owner)));

/** Such a value is no secret, and shows that one is missing. */
export const isBlank = (value: unknown): boolean =>
  value == null || value === '' || typeof value === 'boolean';

/** Whether to mask a field, given the `secrecy` of its own key. A value that is named beside it is also withheld. */
export function isSecretField(
  owner: Fields,
  key: string,
  value: unknown,
  secrecy: Secrecy,
  { enclosingErrors, withheld }: Pass,
  secrecyOf: SecrecyOf,
): boolean {
  if (secrecy === 'always') return true;
  if (isBlank(value)) return false;
  // A validator may file each field's error under that field's name.
  if (secrecy) return !(enclosingErrors && isError(value));
  const isSecret =
    VALUE_KEY.test(key) &&
    (namesSecret(owner, secrecyOf) || (enclosingErrors > 0 && isWholeInput(owner, key, value)));
  if (isSecret) withhold(withheld, value);
  return isSecret;
}

/** Whether a list's item follows a secret name: in a pair, a flat list of headers, or a command's arguments. */
export function followsSecretName(items: unknown[], index: number, secrecyOf: SecrecyOf): unknown {
  const name = index > 0 && items[index - 1];
  if (typeof name !== 'string') return false;
  const isPaired = index % 2 === 1 && (items.length === 2 || HEADER_NAME.test(name));
  return (isPaired || name.startsWith('--')) && isSecretName(name, secrecyOf);
}

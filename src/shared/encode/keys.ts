// An app logs the same few keys again and again, so all that depends on a key alone is worked out once.
import { flatten } from '../record/flatten.js';
import { VALUE_KEY } from './secrets/named-values.js';
import type { Secrecy, SecrecyOf } from './secrets/names.js';
import type { Serializer } from './serializers.js';

/**
 * The places at which an object's text can stand between fields. Each `+` of strings has a cost, so a plain
 * string is appended without its quotes: the opening one is part of its key's label, and the closing one is
 * part of whatever follows. `IN_STRING` says that this closing quote is still owed.
 */
export const AT_START = 0;
export const AFTER_VALUE = 1;
export const IN_STRING = 2;

/** What comes before a key, and what ends the object, from each of those places. */
export const SEPARATORS = ['{', ',', '",'];
export const ENDINGS = ['{}', '}', '"}'];

export interface Key {
  /** `,"name":`, with each separator. */
  labels: string[];
  /** The same with a string's opening quote, unless the key may have a mask, or has a serializer. */
  textLabels: string[] | undefined;
  secrecy: Secrecy;
  serializer: Serializer | undefined;
}

const MAX_CACHED_KEYS = 2000;
/** A longer key is most likely data, and is not kept. */
const LONG_KEY_LENGTH = 64;

/** Returns a function that gives what is known of a key, and remembers it. */
export function createKeyCache(
  encodeText: (text: string, maxLength: number) => string,
  stringLength: number,
  secrecyOf: SecrecyOf,
  serializerFor: (name: string) => Serializer | undefined,
): (name: string) => Key {
  const keys = new Map<string, Key>();
  return (name) => {
    let key = keys.get(name);
    if (!key) {
      const label = encodeText(name, stringLength + LONG_KEY_LENGTH);
      const labelsWith = (end: string): string[] => SEPARATORS.map((start) => flatten(start + label + end));
      const secrecy = secrecyOf(name);
      const serializer = serializerFor(name);
      const textLabels = secrecy || VALUE_KEY.test(name) || serializer ? undefined : labelsWith(':"');
      key = { labels: labelsWith(':'), textLabels, secrecy, serializer };
      if (keys.size === MAX_CACHED_KEYS) keys.clear();
      if (name.length <= LONG_KEY_LENGTH) keys.set(name, key);
    }
    return key;
  };
}

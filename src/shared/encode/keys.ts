// An app logs the same few keys again and again, so all that depends on a key alone is worked out once.
import type { Serializer } from './serializers.js';
import { flat } from './text.js';

export interface Key {
  /** `{"name":` */
  opening: string;
  /** `,"name":` */
  following: string;
  isSecret: boolean;
  serializer: Serializer | undefined;
}

const MAX_CACHED_KEYS = 2000;
/** A longer key is most likely data, and is not kept. */
export const LONG_KEY_LENGTH = 64;

export function createKeyCache(
  encodeName: (name: string) => string,
  isSecretKey: (name: string) => boolean,
  serializerFor: (name: string) => Serializer | undefined,
): (name: string) => Key {
  const keys = new Map<string, Key>();
  return (name) => {
    let key = keys.get(name);
    if (!key) {
      const label = encodeName(name);
      key = {
        opening: flat(`{${label}:`),
        following: flat(`,${label}:`),
        isSecret: isSecretKey(name.slice(-LONG_KEY_LENGTH)),
        serializer: serializerFor(name),
      };
      if (keys.size === MAX_CACHED_KEYS) keys.clear();
      if (name.length <= LONG_KEY_LENGTH) keys.set(name, key);
    }
    return key;
  };
}

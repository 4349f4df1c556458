// An app logs the same few keys again and again, so all that depends on a key alone is worked out once.
import type { Secrecy } from './secrets/names.js';
import type { Serializer } from './serializers.js';

export interface Key {
  /** `"name":` */
  label: string;
  secrecy: Secrecy;
  serializer: Serializer | undefined;
  /** Whether no rule of redaction, and no serializer, goes by this key. */
  isPlain: boolean;
}

const MAX_CACHED_KEYS = 2000;
/** A longer key is most likely data, and is not kept. */
export const LONG_KEY_LENGTH = 64;

/** Returns a function that gives what `describe` does for a key, and remembers it. */
export function cacheByKey<Known>(describe: (name: string) => Known): (name: string) => Known {
  const cache = new Map<string, Known>();
  return (name) => {
    let known = cache.get(name);
    if (!known) {
      known = describe(name);
      if (cache.size === MAX_CACHED_KEYS) cache.clear();
      if (name.length <= LONG_KEY_LENGTH) cache.set(name, known);
    }
    return known;
  };
}

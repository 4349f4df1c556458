export interface Sized<Value> {
  value: Value;
  /** About how many bytes it takes. */
  size: number;
}

export type LruCache<Value> = (key: unknown[], load: () => Promise<Sized<Value>>) => Promise<Value>;

/** Keeps the values that were used last, up to a total size. */
export function createLruCache<Value>(largestSize: number): LruCache<Value> {
  /** The least recently used is first. */
  const cache = new Map<string, Sized<Value>>();
  let total = 0;

  function remove(key: string): void {
    total -= key.length + cache.get(key)!.size;
    cache.delete(key);
  }

  return async (keyParts, load) => {
    const key = JSON.stringify(keyParts);
    const item = cache.get(key) ?? (await load());
    if (cache.has(key)) remove(key);
    cache.set(key, item);
    total += key.length + item.size;
    for (const oldest of cache.keys()) {
      if (total <= largestSize) break;
      remove(oldest);
    }
    return item.value;
  };
}

// The fallback for batches that IndexedDB has not confirmed when the page leaves. The database may not be open
// yet, and a browser under load may abandon a write at exit, but localStorage is written before the call returns.
import { attempt } from '../../../shared/guards/diagnostics.js';
import { linesOf, type Batch } from './batches.js';

export interface LocalStorageFallback {
  /** The keys of the batches that are there, whichever page put them. */
  keys(): string[];
  /** Stores the newest of the batches, as many as there is room for. */
  put(batches: Batch[]): void;
  /** Removes a batch, and gives its lines. */
  take(key: string): string[];
  /** Removes a batch that this page has put there or seen there. For any other, localStorage is not touched. */
  discard(key: string): void;
}

const FORMAT_VERSION = 1;
/** Leaves most of localStorage to the app. */
const MAX_CHARACTERS = 1_000_000;

/** Each batch is one item, named by the queue, the format version and the batch's key. */
export function createLocalStorageFallback(queueName: string): LocalStorageFallback {
  const prefix = `${queueName} ${FORMAT_VERSION} `;
  let knownKeys = new Set<string>();

  function discard(key: string): void {
    if (knownKeys.delete(key)) attempt(() => localStorage.removeItem(prefix + key));
  }

  return {
    keys() {
      const items = attempt(() => Object.keys(localStorage)) ?? [];
      const keys = items.filter((item) => item.startsWith(prefix)).map((item) => item.slice(prefix.length));
      knownKeys = new Set(keys);
      return keys;
    },
    put(batches) {
      const newestFirst = [...batches].sort((a, b) => (a.key < b.key ? 1 : -1));
      let characters = 0;
      for (const batch of newestFirst) {
        const text = linesOf(batch).join('\n');
        characters += text.length;
        if (characters > MAX_CHARACTERS) return;
        attempt(() => localStorage.setItem(prefix + batch.key, text));
        knownKeys.add(batch.key);
      }
    },
    take(key) {
      const lines = attempt(() => localStorage.getItem(prefix + key)?.split('\n'));
      discard(key);
      return lines ?? [];
    },
    discard,
  };
}

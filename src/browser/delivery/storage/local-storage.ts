// The fallback for batches that IndexedDB cannot take, or has not confirmed when the page leaves. The database may
// not be open yet, and a browser under load may abandon a write at exit, but localStorage is written
// before the call returns.
import { linesOf } from '../../../shared/delivery/queue.js';
import { attempt } from '../../../shared/guards/diagnostics.js';
import type { Batch } from './batches.js';

export interface LocalStorageFallback {
  /** The keys of the batches that are there, whichever page put them. */
  keys(): string[];
  /** Keeps the newest of the batches, as many as there is room for, and removes the rest. */
  put(batches: Batch[]): void;
  /** The lines of a batch, if it is there. One with no lines stands for a deletion. */
  read(key: string): string[] | undefined;
  /** Removes a batch that this page has put there or seen there. For any other, localStorage is not touched. */
  discard(key: string): void;
}

const FORMAT_VERSION = 1;
/** Leaves most of localStorage to the app. */
const MAX_CHARACTERS = 1_000_000;

/** Each batch is one item, named by the queue, the format version and the batch's key. */
export function createLocalStorageFallback(queueName: string): LocalStorageFallback {
  const prefix = `${queueName} ${FORMAT_VERSION} `;
  /** The batches that are known to be there. For those that this page put, the number of lines that it put. */
  let known = new Map<string, number | undefined>();

  function store(batch: Batch): void {
    // A stored batch can only shrink, so the same count means the same lines.
    if (known.get(batch.key) === batch.entries.length) return;
    attempt(() => {
      localStorage.setItem(prefix + batch.key, linesOf(batch.entries).join('\n'));
      known.set(batch.key, batch.entries.length);
    });
  }

  function discard(key: string): void {
    if (known.delete(key)) attempt(() => localStorage.removeItem(prefix + key));
  }

  return {
    keys() {
      const items = attempt(() => Object.keys(localStorage)) ?? [];
      const keys = items.filter((item) => item.startsWith(prefix)).map((item) => item.slice(prefix.length));
      known = new Map(keys.map((key) => [key, known.get(key)]));
      return keys;
    },
    put(batches) {
      const newestFirst = [...batches].sort((a, b) => (a.key < b.key ? 1 : -1));
      let characters = 0;
      for (const batch of newestFirst) {
        for (const { line } of batch.entries) characters += line.length + 1;
        if (characters <= MAX_CHARACTERS) store(batch);
        else discard(batch.key);
      }
    },
    read: (key) =>
      attempt(() => localStorage.getItem(prefix + key))
        ?.split('\n')
        .filter(Boolean),
    discard,
  };
}

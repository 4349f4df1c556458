// For batches that IndexedDB has not confirmed when the page leaves. The database may not be open yet, and a
// browser under load may abandon a write at exit, but localStorage is written before the call returns.
import type { Entry } from '../../shared/delivery/queue.js';
import { attempt } from '../../shared/diagnostics.js';

export interface Parachute {
  keys(): string[];
  put(key: string, entries: Entry[]): void;
  /** Removes a batch, and gives its entries if they can be read. */
  take(key: string): Entry[] | undefined;
}

const FORMAT_VERSION = 1;

export function createParachute(databaseName: string): Parachute {
  const prefix = `${databaseName} ${FORMAT_VERSION} `;
  return {
    keys: () =>
      (attempt(() => Object.keys(localStorage)) ?? [])
        .filter((item) => item.startsWith(prefix))
        .map((item) => item.slice(prefix.length)),
    put: (key, entries) => attempt(() => localStorage.setItem(prefix + key, JSON.stringify(entries))),
    take: (key) =>
      attempt(() => {
        const json = localStorage.getItem(prefix + key);
        localStorage.removeItem(prefix + key);
        return (JSON.parse(json!) as Entry[]).filter((entry) => entry.batch === key);
      }),
  };
}

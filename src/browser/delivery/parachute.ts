// For batches that IndexedDB has not confirmed when the page leaves. The database may not be open yet, and a
// browser under load may abandon a write at exit, but localStorage is written before the call returns.
import { attempt } from '../../shared/guards/diagnostics.js';

export interface Parachute {
  keys(): string[];
  /** Stores the leading batches, as many as there is room for. */
  put(keys: string[], linesOf: (key: string) => string[]): void;
  /** Removes a batch, and gives its lines. */
  take(key: string): string[];
}

const FORMAT_VERSION = 1;
/** Leaves most of localStorage to the app. */
const MAX_CHARACTERS = 1_000_000;

export function createParachute(databaseName: string): Parachute {
  const prefix = `${databaseName} ${FORMAT_VERSION} `;
  return {
    keys: () =>
      (attempt(() => Object.keys(localStorage)) ?? [])
        .filter((item) => item.startsWith(prefix))
        .map((item) => item.slice(prefix.length)),
    put(keys, linesOf) {
      let room = MAX_CHARACTERS;
      for (const key of keys) {
        const text = linesOf(key).join('\n');
        if ((room -= text.length) < 0) return;
        attempt(() => localStorage.setItem(prefix + key, text));
      }
    },
    take(key) {
      const lines = attempt(() => localStorage.getItem(prefix + key)?.split('\n'));
      attempt(() => localStorage.removeItem(prefix + key));
      return lines ?? [];
    },
  };
}

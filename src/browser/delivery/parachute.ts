// For batches that IndexedDB has not confirmed when the page leaves. The database may not be open yet, and a
// browser under load may abandon a write at exit, but localStorage is written before the call returns.
import { attempt } from '../../shared/diagnostics.js';
import type { Batch } from './database.js';

export interface Parachute {
  keys(): string[];
  get(key: string): Batch | undefined;
  put(batch: Batch): void;
  remove(key: string): void;
}

const FORMAT_VERSION = 1;

export function createParachute(databaseName: string): Parachute {
  const prefix = `${databaseName} ${FORMAT_VERSION} `;
  return {
    keys: () =>
      (attempt(() => Object.keys(localStorage)) ?? [])
        .filter((item) => item.startsWith(prefix))
        .map((item) => item.slice(prefix.length)),
    get: (key) => attempt(() => ({ key, lines: localStorage.getItem(prefix + key)!.split('\n') })),
    put: ({ key, lines }) => attempt(() => localStorage.setItem(prefix + key, lines.join('\n'))),
    remove: (key) => attempt(() => localStorage.removeItem(prefix + key)),
  };
}

import { expectOption, warnOnce } from '../../../shared/guards/diagnostics.js';
import { clickHouseStore } from './clickhouse/store.js';
import { fileStore, stdoutStore } from './ndjson.js';
import { otlpStore } from './otlp/store.js';
import { findDriver, HOW_TO_GET_SQLITE } from './sqlite/driver.js';
import { sqliteStore } from './sqlite/store.js';
import type { Store } from './store.js';

const STORES = new Map<string, (location: string) => Store>([
  ['sqlite', sqliteStore],
  ['clickhouse', clickHouseStore],
  ['otlp', otlpStore],
  ['file', fileStore],
]);

export const STORE_SYNTAX = 'sqlite:FILE, clickhouse:URL, otlp:URL, file:PATH or stdout';

/** Opens the store that a text such as `sqlite:logs.db`, `file:logs.ndjson` or `stdout` names. */
export function openStore(spec: string = defaultStore()): Store {
  if (spec === 'stdout') return stdoutStore();
  const [, kind = '', location = ''] = /^(\w+):(.+)$/.exec(spec) ?? [];
  const open = STORES.get(kind);
  expectOption(open, 'store', STORE_SYNTAX);
  return open(location);
}

export function defaultStore(): string {
  if (findDriver()) return 'sqlite:emlog.db';
  warnOnce(`records go to emlog.ndjson and cannot be searched; for SQLite, ${HOW_TO_GET_SQLITE}`);
  return 'file:emlog.ndjson';
}

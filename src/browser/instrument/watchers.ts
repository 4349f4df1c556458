// However many apps instrument a page, each part hooks into it once, and tells those that watch it.
import type { RecordType } from '../../shared/catalog/define.js';
import type { Bindings, StrictLogger } from '../../shared/logger/logger-api.js';
import type { Fields } from '../../shared/record/record.js';
import { loggedErrors } from '../page/logged-errors.js';
import type { Undo } from './hooks.js';
import type { InstrumentOptions } from './options.js';

/** One call of `instrument`. Copies of the package share these, so add members but never reshape them. */
export interface Watcher extends InstrumentOptions {
  log: StrictLogger;
}

/** Hooks into the page. The list is live, with the earliest watcher first. */
export type Part = (watchers: Watcher[]) => Undo[];

/** Writes a failure once, through the earliest watcher, unless what was thrown has been logged. */
export function reportFailure(
  [first]: Watcher[],
  type: RecordType,
  data?: Fields,
  thrown?: unknown,
  bindings: Bindings = {},
): void {
  if (!loggedErrors().has(thrown as object)) first?.log.child(bindings).emit(type, data, thrown);
}

/** Holds a record in the trail of each app, since any of them may be the one to fail next. */
export function addToTrail(watchers: Watcher[], type: RecordType, data?: Fields, bindings?: Bindings): void {
  for (const log of new Set(watchers.map(({ trail, log }) => trail !== false && log))) {
    if (log) log.child({ ...bindings, hold: 'trace' }).emit(type, data);
  }
}

// However many apps instrument a page, each part hooks into it once, and tells those that watch it.
import type { RecordType } from '../../shared/catalog/define.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { familyOf } from '../../shared/logger/family.js';
import type { Bindings, StrictLogger } from '../../shared/logger/logger-api.js';
import type { Fields } from '../../shared/record/record.js';
import { releaseHeld } from '../../shared/record/scope.js';
import { loggedErrors } from '../page/logged-errors.js';
import type { Undo } from './hooks.js';
import type { InstrumentOptions } from './options.js';
import { stackWithoutMessage, writeFailure, type Failure } from './write-failure.js';

/** One call of `instrument`. Copies of the package share these, so add members but never reshape them. */
export interface Watcher extends InstrumentOptions {
  log: StrictLogger;
}

/** Hooks into the page. The list is live, with the earliest watcher first. */
export type Part = (watchers: Watcher[]) => Undo[];

/** Safari masks the URLs of extensions, and Firefox has a scheme for user scripts. */
const EXTENSION_SCHEME = /(chrome|moz|safari|web|browser)-extension|webkit-masked-url|user-script:/;

/** True if a stack or a source names a browser extension, and none of the page's own scripts above our timer's frame. */
export const isFromExtension = (source: string): boolean =>
  EXTENSION_SCHEME.test(source) && !/https?:/.test(source.split('emlogTimer')[0]!);

/** Those whose logger has not been closed. */
export const openWatchers = (watchers: Watcher[]): Watcher[] =>
  watchers.filter(({ log }) => !familyOf(log)?.isClosed);

/** Writes a failure once, through the earliest watcher, unless it has been logged or is an extension's. */
export function reportFailure(watchers: Watcher[], failure: Failure): void {
  const { thrown, data } = failure;
  const [first] = openWatchers(watchers);
  // An HTTP client's error holds its XHR, whose failure may have a record already.
  const sightings = [thrown, attempt(() => (thrown as Fields).request)] as object[];
  if (!first || sightings.some((each) => loggedErrors().has(each))) return;
  if (!isFromExtension(`${data?.url}\n${stackWithoutMessage(thrown)}`)) writeFailure(first.log, failure);
}

/** Holds a record in the trail of each app, since any of them may be the one to fail next. */
export function addToTrail(watchers: Watcher[], type: RecordType, data?: Fields, bindings?: Bindings): void {
  for (const log of new Set(openWatchers(watchers).map(({ trail, log }) => trail !== false && log))) {
    if (log) log.child({ ...bindings, hold: 'trace' }).emit(type, data);
  }
}

/** Writes what each app has held back, for an error that is not the page's own. */
export function releaseTrail(watchers: Watcher[]): void {
  for (const { log } of openWatchers(watchers)) {
    const scope = familyOf(log)?.scope();
    if (scope) releaseHeld(scope);
  }
}

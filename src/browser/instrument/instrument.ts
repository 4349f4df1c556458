import { expectOption } from '../../shared/guards/diagnostics.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import { registry, type Registry } from '../../shared/record/scope.js';
import { loggedErrors } from '../page/logged-errors.js';
import { watchAttribution } from './attribution.js';
import { watchConsole } from './console.js';
import { takeEarlyFailures, watchCsp, watchErrors, watchRejections, watchResources } from './failures.js';
import { watchFetch } from './fetch.js';
import { isBrowser, undoAll, type Undo } from './hooks.js';
import { watchInteractions } from './interactions.js';
import { checkOptions, type InstrumentOptions } from './options.js';
import { watchRoutes } from './routes.js';
import type { Watcher } from './watchers.js';
import { watchXhr } from './xhr.js';

/** Attribution is first, since its listeners decide the id of what the others record. */
const PARTS = {
  attribution: watchAttribution,
  errors: watchErrors,
  rejections: watchRejections,
  resources: watchResources,
  csp: watchCsp,
  fetch: watchFetch,
  xhr: watchXhr,
  console: watchConsole,
  interactions: watchInteractions,
  routes: watchRoutes,
};

type PartName = keyof typeof PARTS;

interface SharedParts extends Registry {
  parts?: Record<string, { watchers: Watcher[]; hooks?: Undo[] }>;
}

/**
 * Reports the page's failures, starts a correlation id at each interaction, and sends it with requests.
 * Returns a function that undoes it. On a server it does nothing. Throws on bad configuration.
 */
export function instrument(log: StrictLogger, options: InstrumentOptions = {}): () => void {
  expectOption(log?.emit, 'log', 'a logger');
  checkOptions(options, [...Object.keys(PARTS), 'trail']);
  const names = isBrowser() ? (Object.keys(PARTS) as PartName[]) : [];
  const watcher = { ...options, log };
  // With no interactions there is nothing to follow.
  if (options.interactions === false) watcher.attribution = false;
  const joined = names
    .filter((name) => watcher[name] ?? name !== 'console')
    .map((name) => join(name, watcher));
  takeEarlyFailures(watcher);
  return () => undoAll(joined.splice(0));
}

/** The first watcher of a part hooks it in, and the last to leave takes it out. */
function join(name: PartName, watcher: Watcher): Undo {
  const shared: SharedParts = registry();
  shared.parts ??= {};
  shared.parts[name] ??= { watchers: [] };
  const part = shared.parts[name];
  const { watchers } = part;
  // From here on, loggers note the errors that they log.
  loggedErrors();
  if (watchers.push(watcher) === 1) part.hooks = PARTS[name](watchers);
  return () => {
    watchers.splice(watchers.indexOf(watcher), 1);
    if (!watchers.length) undoAll(part.hooks!);
  };
}

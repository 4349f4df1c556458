// What every framework's adapter does in the page.
import { frameworkError } from '../../shared/catalog/browser-types.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import type { Fields } from '../../shared/record/record.js';
import { registry, type Registry } from '../../shared/record/scope.js';
import { deliberateStatusOf, withCauses } from '../../shared/server/known-errors.js';
import { instrument } from '../instrument/instrument.js';
import type { InstrumentOptions } from '../instrument/options.js';
import { writeFailure } from '../instrument/write-failure.js';
import { loggedErrors } from '../page/logged-errors.js';

export interface PageAdapter {
  /**
   * Logs an error that the framework caught, unless it has been logged. `status` is the one that the framework
   * gives the error, and one below 500 is deliberate. Any other field is kept as the record's data.
   */
  reportError(error: unknown, details?: Fields & { status?: number }): void;
}

interface SharedAdapters extends Registry {
  /** What undoes the latest hooks of each name. */
  pageAdapters?: Record<string, () => void>;
}

/** Hot reload runs the app's set-up again, so hooks take the place of the earlier ones of the same name. */
export function replaceHooks(name: string, hookIn: () => () => void): void {
  const shared: SharedAdapters = registry();
  shared.pageAdapters ??= {};
  shared.pageAdapters[name]?.();
  shared.pageAdapters[name] = hookIn();
}

/** Instruments the page. A second call for a framework takes the place of the first. */
export function createPageAdapter(
  framework: string,
  log: StrictLogger,
  options: InstrumentOptions = {},
): PageAdapter {
  // A tracer on the server would take our `traceparent` for a decision to sample. The id has a header of its own.
  replaceHooks(framework, () => instrument(log, { traceparent: false, ...options }));

  return {
    reportError(error, details) {
      if ((deliberateStatusOf(error) ?? details?.status ?? 500) < 500) return;
      const logged = loggedErrors();
      const chain = withCauses(error).filter((each) => each === Object(each)) as object[];
      if (!chain.some((each) => logged.has(each)))
        writeFailure(log, { type: frameworkError, data: details, thrown: error });
      // The framework may yet throw the cause at the window.
      for (const each of chain) logged.add(each);
    },
  };
}

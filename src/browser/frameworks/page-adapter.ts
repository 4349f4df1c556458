// What every framework's adapter does in the page.
import { frameworkError } from '../../shared/catalog/browser-types.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import type { Fields } from '../../shared/record/record.js';
import { registry, type Registry } from '../../shared/record/scope.js';
import { statusThrown, withCauses } from '../../shared/server/known-errors.js';
import { instrument } from '../instrument/instrument.js';
import type { InstrumentOptions } from '../instrument/options.js';
import { loggedErrors } from '../page/logged-errors.js';

export interface PageAdapter {
  /**
   * Logs an error that the framework caught, unless it has been logged. `status` is the one that the framework
   * gives the error, and one below 500 is deliberate. Any other field is kept as the record's data.
   */
  reportError(error: unknown, details?: Fields & { status?: number }): void;
}

interface SharedAdapters extends Registry {
  /** What undoes each framework's latest call of `instrument`. */
  pageAdapters?: Record<string, () => void>;
}

/** Instruments the page. Hot reload runs the app's set-up again, so a second call takes the place of the first. */
export function createPageAdapter(
  framework: string,
  log: StrictLogger,
  options: InstrumentOptions = {},
): PageAdapter {
  const shared: SharedAdapters = registry();
  shared.pageAdapters ??= {};
  shared.pageAdapters[framework]?.();
  shared.pageAdapters[framework] = instrument(log, options);

  return {
    reportError(error, details) {
      if ((statusThrown(error) ?? details?.status ?? 500) < 500) return;
      const logged = loggedErrors();
      const chain = withCauses(error).filter((each) => each === Object(each)) as object[];
      if (!chain.some((each) => logged.has(each))) log.emit(frameworkError, details, error);
      // The framework may yet throw the cause at the window.
      for (const each of chain) logged.add(each);
    },
  };
}

import { isError } from '../../shared/guards/safe-access.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import { isBrowser, patch } from '../instrument/hooks.js';
import type { InstrumentOptions } from '../instrument/options.js';
import { createPageAdapter, replaceHooks } from './page-adapter.js';

/** How Next prints an error that a boundary caught, in development. */
const DEVELOPMENT_FORMAT = '%o\n\n%s';

/** For `instrumentation-client.ts`. Instruments the page, and logs the errors that `error.tsx` hides from it. */
export function instrumentNext(log: StrictLogger, options?: InstrumentOptions): void {
  const { reportError } = createPageAdapter('next', log, options);
  if (!isBrowser() || options?.errors === false) return;

  // Next has no hook for an error that a boundary caught. All that it does is print it, with nothing else.
  replaceHooks('next console', () =>
    patch(console, 'error', (proceed, args: unknown[]) => {
      const [first, second] = args;
      if (args.length === 1 && isError(first)) reportError(first);
      else if (first === DEVELOPMENT_FORMAT) reportError(second);
      return proceed(args);
    }),
  );
}

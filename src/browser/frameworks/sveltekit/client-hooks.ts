import { statusOfCaught, type CaughtError } from '../../../shared/frameworks/sveltekit/errors.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { isBrowser } from '../../instrument/hooks.js';
import type { InstrumentOptions } from '../../instrument/options.js';
import { createPageAdapter, replaceHooks } from '../page-adapter.js';
import { watchSentErrors } from './sent-errors.js';

/** The hooks of `hooks.client.ts`. */
export interface ClientHooks {
  /** Export it, or call it from the app's own. */
  handleError(input: CaughtError & { event: { route: { id: string | null } } }): void;
}

/** Instruments the page, and logs the errors that SvelteKit catches in it. The options are those of `instrument`. */
export function clientHooks(log: StrictLogger, options?: InstrumentOptions): ClientHooks {
  const { reportError } = createPageAdapter('sveltekit', log, options);
  if (isBrowser()) replaceHooks('sveltekit data', () => watchSentErrors(reportError));
  return {
    handleError(input) {
      reportError(input.error, { status: statusOfCaught(input), route: input.event.route.id ?? undefined });
    },
  };
}

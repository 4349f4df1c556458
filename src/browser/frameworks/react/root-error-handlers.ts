import { hydrationFailed, renderFailed, renderRecovered } from '../../../shared/catalog/browser-types.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { loggedErrors } from '../../page/logged-errors.js';
import { ErrorBoundary } from './error-boundary.js';
import { reportOnce, type ErrorDetails } from './report.js';

/** Options for React's `createRoot` and `hydrateRoot`. */
export type RootErrorHandlers = Record<
  'onUncaughtError' | 'onCaughtError' | 'onRecoverableError',
  (error: unknown, details: ErrorDetails) => void
>;

/** Only its message marks a hydration error: by its words in development, and by its number in production. */
const HYDRATION_MESSAGE = /hydrat|server.render|React error #4(1[89]|2[1-5])\b/i;

/** Logs every error that React reports: `hydrateRoot(element, <App />, rootErrorHandlers(log))`. */
export function rootErrorHandlers(log: StrictLogger): RootErrorHandlers {
  // From here on, loggers note the errors that they log.
  loggedErrors();
  return {
    onUncaughtError(error, details) {
      reportOnce(log, renderFailed, error, details, false);
      // With a handler given, React prints nothing, so the error is printed here for the developer.
      console.error(error);
    },
    onCaughtError(error, details) {
      // Our boundary is told next, and may have a logger of its own.
      if (!(details.errorBoundary instanceof ErrorBoundary))
        reportOnce(log, renderFailed, error, details, true);
    },
    onRecoverableError(error, details) {
      const isHydration = HYDRATION_MESSAGE.test((error as Error | undefined)?.message ?? '');
      reportOnce(log, isHydration ? hydrationFailed : renderRecovered, error, details);
    },
  };
}

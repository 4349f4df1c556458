import { statusOfRouteError } from '../../shared/frameworks/react-router/errors.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import type { InstrumentOptions } from '../instrument/options.js';
import { createPageAdapter } from './page-adapter.js';
import type { ErrorDetails } from './react/report.js';
import { rootErrorHandlers, type RootErrorHandlers } from './react/root-error-handlers.js';

/** The hooks of `entry.client.tsx`. */
export interface ClientHooks {
  /** For `HydratedRouter`, or to call from the app's own. */
  onError(error: unknown, info?: { pattern?: string; errorInfo?: ErrorDetails }): void;
  /** The options for `hydrateRoot`. */
  rootOptions: RootErrorHandlers;
}

/** Instruments the page, and logs the errors that React and its router catch. The options are those of `instrument`. */
export function clientHooks(log: StrictLogger, options?: InstrumentOptions): ClientHooks {
  const { reportError } = createPageAdapter('react-router', log, options);
  const root = rootErrorHandlers(log);
  return {
    onError(error, info) {
      reportError(error, { status: statusOfRouteError(error), route: info?.pattern?.replace(/^\/?/, '/') });
    },
    rootOptions: {
      ...root,
      onCaughtError(error, details) {
        // A route's boundary also catches deliberate answers, and `onError` is told of them next.
        if (!statusOfRouteError(error)) root.onCaughtError(error, details);
      },
    },
  };
}

// Next's `onRequestError`, which is told of errors in components, actions, routes and the proxy.
import { errorInRequest } from '../../catalog/server-types.js';
import type { StrictLogger } from '../../logger/logger-api.js';
import type { Fields } from '../../record/record.js';
import { withScope } from '../../server/job-scope.js';
import { setRoute } from '../../server/requests.js';
import { currentScope } from '../../server/storage.js';
import { waitUntilOfHost } from '../flush.js';

/** What `instrumentation.ts` exports. */
export interface NextHooks {
  register(): void;
  onRequestError(
    error: unknown,
    request: { path: string; method: string; headers: Fields },
    context: { routePath: string },
  ): Promise<void>;
}

export function errorHook(
  log: StrictLogger,
  reportError: (error: unknown) => void,
): NextHooks['onRequestError'] {
  return async (error, { path, method, headers }, { routePath }) => {
    const scope = currentScope();
    if (scope?.request) {
      // The route is fixed now, since Next may go on to match its error page in its place.
      setRoute(scope.route);
      return reportError(error);
    }

    // The edge runtime and some hosts run Next with no server to wrap. The id is then read from the request.
    withScope(log, { headers }, (tied) =>
      tied.emit(errorInRequest, { method, url: path, route: routePath }, error),
    );
    const flushed = log.flush();
    const waitUntil = waitUntilOfHost();
    if (waitUntil) waitUntil(flushed);
    else await flushed;
  };
}

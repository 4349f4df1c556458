import { FUNCTION } from '../../guards/option-checks.js';
import type { StrictLogger } from '../../logger/logger-api.js';
import { statusOfRouteError } from './errors.js';
import { watchStreamedData, type ServerBuild } from './streamed-data.js';
import { createSiteAdapter, type SiteOptions } from '../site/site-adapter.js';

/** The options of React Router's `serverHooks`. */
export interface ReactRouterOptions extends SiteOptions {
  /** `() => import('virtual:react-router/server-build')`. With it, a streamed promise that rejects is logged. */
  build?: () => Promise<ServerBuild>;
}

type Middleware = (
  args: { request: Request; pattern?: string; context?: object },
  next: () => Promise<Response>,
) => Promise<Response>;

/** The hooks of a React Router server. */
export interface ServerHooks {
  /** Put it first in the `middleware` of `root.tsx`, so that the app's own runs in the request's scope. */
  middleware: Middleware;
  /** Export it from `entry.server.tsx`, or call it from the app's own. Call it in the renderer's `onError` too. */
  handleError(error: unknown, details: { request: Request }): void;
  /** Export it from `entry.server.tsx`, for the data requests that match no route. */
  handleDataRequest(response: Response, details: { request: Request; context?: object }): Promise<Response>;
  /** Wraps the default export of `entry.server.tsx`, since no middleware runs for a URL that matches no route. */
  withRequestLog<Rest extends unknown[]>(
    handleRequest: (request: Request, ...rest: Rest) => unknown,
  ): (request: Request, ...rest: Rest) => Promise<Response>;
}

interface Runtime {
  process?: { env: Record<string, string | undefined> };
}

/** A prerendered page is a static file, which must not keep the id of its build. */
const isPrerendering = (): boolean => (globalThis as Runtime).process?.env.IS_RR_BUILD_REQUEST === 'yes';

/** Gives each request a scope and an access record, and logs its errors once. Throws on bad configuration. */
export function serverHooks(log: StrictLogger, { build, ...options }: ReactRouterOptions = {}): ServerHooks {
  // React hydrates the head too, and passes over elements that it did not render only if they come last.
  const { serve, reportError } = createSiteAdapter(log, options, { headPlace: 'end' });
  if (build !== undefined) FUNCTION(build, 'build');
  let watchedRoutes: ServerBuild['routes'] | undefined;
  /** React Router 7 gives its middleware a copy of a data request, so a request is known again by its context. */
  const servedContexts = new WeakSet<object>();

  function handleError(error: unknown, { request }: { request: Request }): void {
    // When the client leaves, React Router aborts the loaders and the render, and reports that as an error.
    if (request.signal.aborted && isAbort(error, request.signal)) return;
    reportError(error, { status: statusOfRouteError(error), request });
  }

  /** The build imports the app's set-up, so it cannot be read before a request. Hot reload makes a new one. */
  async function watchBuild(): Promise<void> {
    const current = await build?.();
    if (!current || current.routes === watchedRoutes) return;
    watchedRoutes = current.routes;
    watchStreamedData(current, handleError);
  }

  const middleware: Middleware = async ({ request, pattern, context }, next) => {
    if (isPrerendering()) return next();
    if (context) servedContexts.add(context);
    await watchBuild();
    return serve(request, next, { route: pattern?.replace(/^\/?/, '/') });
  };

  return {
    middleware,
    handleError,
    async handleDataRequest(response, { request, context }) {
      if (isPrerendering() || (context && servedContexts.has(context))) return response;
      return serve(request, () => response);
    },
    withRequestLog(handleRequest) {
      FUNCTION(handleRequest, 'handleRequest');
      return async (request, ...rest) => {
        const render = () => handleRequest(request, ...rest) as Promise<Response>;
        return isPrerendering() ? render() : serve(request, render);
      };
    },
  };
}

const isAbort = (error: unknown, signal: AbortSignal): boolean =>
  error === signal.reason || (error instanceof Error && /abort|stream closed early/i.test(error.message));

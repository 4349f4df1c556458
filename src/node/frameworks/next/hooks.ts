// Next has no hook around a request, so its server is wrapped. One scope then covers the proxy, components, actions,
// routes and `onRequestError`.
import { IncomingMessage, Server as HttpServer, type ServerResponse } from 'node:http';
import { Server as HttpsServer } from 'node:https';
import { errorHook, type NextHooks } from '../../../shared/frameworks/next/request-errors.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { registry, SCOPE, type Registry } from '../../../shared/record/scope.js';
import type { RequestLogOptions } from '../../../shared/server/request-options.js';
import { currentScope, type Scoped } from '../../../shared/server/storage.js';
import { createNodeAdapter } from '../node-adapter.js';
import { flushAfterHostsWork } from './host-flush.js';
import { loadedByNext } from './internals.js';

type Serve = (req: IncomingMessage, res: ServerResponse, next: () => unknown) => unknown;
type Method = (this: unknown, ...args: unknown[]) => unknown;

type BaseServer = { handleRequestImpl?: Method; renderError?: Method };

interface SharedServe extends Registry {
  /** The servers are wrapped once. A later `register`, as after a hot reload, only replaces this. */
  serveNext?: Serve;
}

/** Where Next notes the route that it has matched. */
const REQUEST_META = Symbol.for('NextInternalRequestMeta');
interface Matched {
  [REQUEST_META]?: { match?: { definition?: { pathname?: string } } };
}

const ASSETS = [/\/_next\/(?!data\/)/, /\/__nextjs/];
const NOT_A_ROUTE = /^\/(?:_not-found|_error|404|500)$/;

/** The exports of `instrumentation.ts`: `export const { register, onRequestError } = nextHooks(log)`. */
export function nextHooks(log: StrictLogger, options: RequestLogOptions<IncomingMessage> = {}): NextHooks {
  const adapter = createNodeAdapter(log, options, ASSETS);

  const serve: Serve = (req, res, next) => {
    flushAfterHostsWork();
    return adapter.serve(req, res, () => {
      followRoute(req);
      return next();
    });
  };

  function register(): void {
    const shared: SharedServe = registry();
    if (!shared.serveNext) wrapServers((...args) => shared.serveNext!(...args));
    shared.serveNext = serve;
  }

  return { register, onRequestError: errorHook(log, adapter.reportError) };
}

function wrapServers(serve: Serve): void {
  for (const { prototype } of [HttpServer, HttpsServer]) {
    const emit = prototype.emit as Method;
    (prototype as { emit: Method }).emit = function (...args) {
      const [event, req, res] = args;
      const proceed = () => emit.apply(this, args);
      return event === 'request' ? serve(req as IncomingMessage, res as ServerResponse, proceed) : proceed();
    };
  }
  const base = loadedByNext<{ default: { prototype: BaseServer } }>('server/base-server.js')?.default
    ?.prototype;
  if (!base) return;
  serveEarlyRequests(base, serve);
  reportProxyErrors(base);
}

/**
 * Next listens before it calls `register`, so the first requests have passed the `request` event by now. A serverless
 * host may never emit it. Both still reach this method.
 */
function serveEarlyRequests(base: BaseServer, serve: Serve): void {
  const handle = base.handleRequestImpl;
  if (!handle) return;
  base.handleRequestImpl = function (...args) {
    const [{ originalRequest: req }, { originalResponse: res }] = args as [
      { originalRequest: unknown },
      { originalResponse: ServerResponse },
    ];
    const proceed = () => handle.apply(this, args);
    // After an error in the proxy, Next goes on to handle a request that it has already answered.
    const isAnswered = (req as Scoped | undefined)?.[SCOPE]?.isOpenRequest === false;
    return req instanceof IncomingMessage && !isAnswered ? serve(req, res, proceed) : proceed();
  };
}

/** On Node, Next does not tell `onRequestError` what the proxy throws. It only renders its error page for it. */
function reportProxyErrors(base: BaseServer): void {
  const render = base.renderError;
  if (!render) return;
  base.renderError = function (...args) {
    const [error, , res] = args as [unknown, unknown, { statusCode?: number } | undefined];
    if (error && res?.statusCode === 500) currentScope()?.request?.reportError(error);
    return render.apply(this, args);
  };
}

/** The route is matched long after the scope is opened, so it is looked up when a record needs it. */
function followRoute(req: IncomingMessage & Scoped & Matched): void {
  const scope = req[SCOPE];
  if (!scope?.request || Object.getOwnPropertyDescriptor(scope, 'route')?.get) return;
  // Every link in view is prefetched, whether or not the user ever follows it.
  if (req.headers['next-router-prefetch']) scope.request.kind = 'asset';
  let named: string | undefined;
  Object.defineProperty(scope, 'route', {
    get() {
      const matched = req[REQUEST_META]?.match?.definition?.pathname;
      return named ?? (matched && !NOT_A_ROUTE.test(matched) ? matched : undefined);
    },
    set(route: string | undefined) {
      named = route;
    },
  });
}

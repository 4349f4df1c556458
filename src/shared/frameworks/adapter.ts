// What every framework's adapter does on the server, whatever the class of its requests.
import { errorInRequest } from '../catalog/server-types.js';
import { attempt, expectOption } from '../guards/diagnostics.js';
import { isFunction } from '../guards/option-checks.js';
import type { StrictLogger } from '../logger/logger-api.js';
import { SCOPE } from '../record/scope.js';
import { isKnownError, rememberError, deliberateStatusOf } from '../server/known-errors.js';
import { isListed, type Paths } from '../server/quiet-requests.js';
import type { RequestLogOptions } from '../server/request-options.js';
import { trackRequests, type OpenRequest, type Requests } from '../server/requests.js';
import { currentScope, scopeStorage, type Scoped, type ServerScope } from '../server/storage.js';
import { flushAfter, type WaitUntil } from './flush.js';
import { collectorOnDemand, type MountedCollector } from './mounted-collector.js';

/** The options of a framework's adapter, on the server. */
export interface AdapterOptions<Incoming = Request> extends RequestLogOptions<Incoming> {
  /**
   * What `createCollector` gives. It then answers its own paths on the app's origin. A function is called at the
   * first request, so that a build opens no store.
   */
  collector?: MountedCollector | (() => MountedCollector);
  /** The host's `waitUntil`, where the framework does not hand it on. Each request's flush is given to it. */
  waitUntil?: WaitUntil;
}

/** What the framework knows of a request. */
export interface RequestContext {
  /** The pattern of the route, such as `/loans/[id]`. If it is known only later, call `setRoute`. */
  route?: string | null;
  /** The host's way to outlive the response. The flush is handed to it. */
  waitUntil?: WaitUntil;
  /** The client's address. It is read only if the app asks for it. */
  readAddress?(): string | undefined;
  /** The status that the framework will answer with, if it throws this on purpose. */
  statusOfThrown?(thrown: unknown): number | undefined;
}

/** What the framework knows of an error. */
export interface ErrorContext {
  /** The status that the framework gives this error. One below 500 is deliberate. */
  status?: number;
  /** The request as it was served, for a hook that runs outside its async context. */
  request?: object;
}

export interface Adapter<Incoming> {
  requests: Requests<Incoming>;
  mountedCollector(): MountedCollector | undefined;
  /** The open request that this one is part of: a server in front opened it, or it called the app in-process. */
  join(request: Incoming, context: RequestContext): ServerScope | undefined;
  /** Takes charge of a request that was just opened. */
  adopt(open: OpenRequest, context: RequestContext): OpenRequest;
  /** Logs an error that the framework caught, unless it is deliberate or has been logged. */
  reportError(error: unknown, context?: ErrorContext): void;
}

const STATIC_FILE = /\.(?:[cm]?js|css|map|ico|svg|png|jpe?g|gif|webp|avif|woff2?|[ot]tf|wasm|webmanifest)$/i;

/** `assets` are the framework's own paths for static files. A file that no route takes is one too. */
export function createAdapter<Incoming extends object>(
  log: StrictLogger,
  options: AdapterOptions<Incoming>,
  assets: Paths = [],
): Adapter<Incoming> {
  expectOption(options && typeof options === 'object', 'options', 'an object');
  const { collector, waitUntil, ...requestOptions } = options;
  const requests = trackRequests(log, requestOptions);
  expectOption(!waitUntil || isFunction(waitUntil), 'waitUntil', 'a function');
  const loggedOutsideRequests: unknown[] = [];

  function claim(scope: ServerScope, { route }: RequestContext): void {
    const { request } = scope;
    if (!request || request.isAdapted) return;
    request.isAdapted = true;
    scope.route = route ?? scope.route;
    if (isListed(request.url, assets)) request.kind = 'asset';
    else if (/^(?:GET|HEAD)$/.test(request.method) && isListed(request.url, [STATIC_FILE]))
      request.kind = 'file';
  }

  function reportOutsideRequests(error: unknown): void {
    if (isKnownError(loggedOutsideRequests, error)) return;
    rememberError(loggedOutsideRequests, error);
    log.emit(errorInRequest, undefined, error);
  }

  return {
    requests,
    mountedCollector: collectorOnDemand(collector),

    join(request, context) {
      const outer = currentScope();
      const scope = requests.join(request) ?? (outer?.isOpenRequest ? outer : undefined);
      if (!scope) return undefined;
      (request as Scoped)[SCOPE] = scope;
      claim(scope, context);
      return scope;
    },

    adopt(open, context) {
      claim(open.scope, context);
      attempt(() => flushAfter(open, log, context.waitUntil ?? waitUntil));
      return open;
    },

    reportError(error, { status, request } = {}) {
      if ((deliberateStatusOf(error) ?? status ?? 500) < 500) return;
      const scope = (request as Scoped | undefined)?.[SCOPE] ?? currentScope();
      if (scope?.request) scopeStorage().run(scope, scope.request.reportError, error);
      else reportOutsideRequests(error);
    },
  };
}

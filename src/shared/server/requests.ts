// The life of a request, whatever serves it: a scope, the id on the response, and one access record.
import type { RecordType } from '../catalog/define.js';
import {
  errorInRequest,
  requestAbandoned,
  requestCompleted,
  requestFailed,
} from '../catalog/server-types.js';
import { attempt } from '../guards/diagnostics.js';
import { optionalText } from '../guards/safe-access.js';
import type { StrictLogger } from '../logger/logger-api.js';
import { millisecondsSince } from '../record/duration.js';
import type { Fields } from '../record/record.js';
import { SCOPE } from '../record/scope.js';
import { ID_HEADERS, newScope, readInbound, type ReadHeader } from './new-scope.js';
import { isListed } from './quiet-requests.js';
import { RequestErrors, type Failure } from './request-errors.js';
import { checkLogger, checkRequestLogOptions, type RequestLogOptions } from './request-options.js';
import { addServerTiming, signalError, type ResponseHeaders } from './response-headers.js';
import { currentScope, tieToScope, type Scoped, type ServedRequest, type ServerScope } from './storage.js';

/** What is read of a request, whatever its class. */
export interface RequestFacts {
  method: string;
  /** The path and the query. */
  url: string;
  readHeader: ReadHeader;
  readAddress?(): string | undefined;
}

/** How a request ended. It has an `error`, even an undefined one, when the handler threw. */
export interface Outcome extends Failure {
  status?: number;
  isAbandoned?: boolean;
}

export interface OpenRequest {
  scope: ServerScope;
  /** Adds our headers to the response, just before they are sent. */
  answer(headers: ResponseHeaders, status: number): void;
  /** Writes the access record. After the first call, only an error is still written. */
  end(outcome: Outcome): void;
  /** Is called after the access record. */
  onEnd?(): void;
}

export interface Requests<Incoming> {
  /** If another middleware or a framework's adapter has opened this request, joins its scope and leaves the access record to it. */
  join(request: Incoming): ServerScope | undefined;
  open(request: Incoming, facts: RequestFacts): OpenRequest;
}

/** A caller chooses its headers, so only this much of one is kept. */
const MAX_HEADER_LENGTH = 512;

/** Names the route, such as `/loans/:id`, for the access record of the running request, or of `log`'s. */
export function setRoute(route: string | undefined, log?: StrictLogger): void {
  const scope = currentScope(log);
  if (scope) scope.route = optionalText(route);
}

const bounded = (value: unknown): string | undefined => optionalText(value)?.slice(0, MAX_HEADER_LENGTH);

const hasFailed = (outcome: Outcome): boolean => 'error' in outcome || (outcome.status ?? 0) >= 500;

export function trackRequests<Incoming extends object>(
  log: StrictLogger,
  options: RequestLogOptions<Incoming>,
): Requests<Incoming> {
  checkLogger(log);
  checkRequestLogOptions(options);
  const { trust = true, responseHeader = 'X-Correlation-Id', serverTiming = true, quiet = [] } = options;
  const idHeaders = options.idHeaders?.map((name) => name.toLowerCase()) ?? ID_HEADERS;
  const quietlyCompleted: RecordType = { ...requestCompleted, severity: 'trace' };
  const quietlyAbandoned: RecordType = { ...requestAbandoned, severity: 'trace' };

  function typeOf(outcome: Outcome, { kind, url }: ServedRequest, route?: string): RecordType {
    const isAsset = kind === 'asset' || (kind === 'file' && !route);
    if (hasFailed(outcome)) return requestFailed;
    if (outcome.isAbandoned) return isAsset ? quietlyAbandoned : requestAbandoned;
    return isAsset || isListed(url, quiet) ? quietlyCompleted : requestCompleted;
  }

  function attach(request: Scoped & { log?: StrictLogger }, scope: ServerScope): StrictLogger {
    const tied = tieToScope(log, scope);
    request[SCOPE] = scope;
    // Another library's `log`, such as pino-http's, is left to the code that expects it.
    if (!request.log || (request.log as Scoped)[SCOPE]) request.log = tied;
    return tied;
  }

  function scopeFor(request: Incoming, readHeader: ReadHeader): ServerScope {
    const isTrusted = typeof trust === 'function' ? attempt(() => trust(request)) === true : trust;
    const inbound = isTrusted ? readInbound(readHeader, idHeaders) : {};
    // A request made within another, in the same process, shares its id. It never takes its user.
    const outer = currentScope();
    if (outer?.isOpenRequest && !inbound.correlationId) {
      inbound.correlationId = outer.correlationId;
      inbound.isFromPage = outer.isFromPage;
    }
    return newScope(inbound, options.activeSpan);
  }

  /** The client is described at the start, since a socket that has closed has no address. */
  function describeClient(request: Incoming, { readHeader, readAddress }: RequestFacts): Fields {
    const { clientAddress } = options;
    const address = clientAddress
      ? attempt(() => (clientAddress === true ? readAddress?.() : clientAddress(request)))
      : undefined;
    return {
      userAgent: bounded(readHeader('user-agent')),
      // The query of the page before often holds what the user typed there.
      referrer: bounded(readHeader('referer')?.split('?', 1)[0]),
      clientAddress: bounded(address),
    };
  }

  function open(request: Incoming, facts: RequestFacts): OpenRequest {
    const { method, url } = facts;
    const scope = scopeFor(request, facts.readHeader);
    const tied = attach(request, scope);
    const context = describeClient(request, facts);
    const startedAt = performance.now();

    /** This does the work of `timer`, which would make one more logger for each request. */
    function timed(): StrictLogger {
      context.durationMs = millisecondsSince(startedAt);
      return tied.child(context);
    }

    const errors = new RequestErrors((error) =>
      timed().emit(errorInRequest, { method, url, route: scope.route }, error),
    );
    const served: ServedRequest = { method, url, kind: 'app', reportError: errors.report };
    scope.isOpenRequest = true;
    scope.request = served;
    scope.onError = errors.noteLogged;

    function answer(headers: ResponseHeaders, status: number): void {
      if (status < 500) errors.stopWaiting();
      if (responseHeader) headers.set(responseHeader, scope.correlationId);
      if (responseHeader && (errors.hasLogged || status >= 500)) signalError(headers);
      if (serverTiming) addServerTiming(headers, scope.correlationId);
    }

    function end(outcome: Outcome): void {
      if (!hasFailed(outcome)) errors.stopWaiting();
      const failure = errors.takeFinal(outcome);
      if (!scope.isOpenRequest && !failure) return;
      scope.isOpenRequest = false;
      if (served.kind !== 'collector') {
        const data = { method, url, route: scope.route, status: outcome.status };
        timed().emit(typeOf(outcome, served, data.route), data, failure?.error);
      }
      opened.onEnd?.();
    }

    const opened: OpenRequest = { scope, answer, end };
    return opened;
  }

  return {
    open,
    join(request) {
      const running = currentScope();
      const scope = (request as Scoped)[SCOPE] ?? (running?.request?.isAdapted ? running : undefined);
      if (!scope?.isOpenRequest) return undefined;
      attach(request, scope);
      return scope;
    },
  };
}

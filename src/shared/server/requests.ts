// The life of a request, whatever serves it: a scope, the id on the response, and one access record.
import type { RecordType } from '../catalog/define.js';
import { requestAbandoned, requestCompleted, requestFailed } from '../catalog/server-types.js';
import { attempt } from '../guards/diagnostics.js';
import { optionalText } from '../guards/safe-access.js';
import type { StrictLogger } from '../logger/logger-api.js';
import { SCOPE } from '../record/scope.js';
import { ID_HEADERS, newScope, readInbound, type ReadHeader } from './new-scope.js';
import { checkLogger, checkRequestLogOptions, type RequestLogOptions } from './request-options.js';
import { currentScope, tieToScope, type Scoped, type ServerScope } from './storage.js';

/** How a request ended. */
export interface Outcome {
  status?: number;
  isAbandoned?: boolean;
  /** Present, even if undefined, when the handler threw. */
  error?: unknown;
}

export interface OpenRequest {
  scope: ServerScope;
  /** Writes the access record. After the first call, only an error is still written. */
  end(outcome: Outcome): void;
}

/** The part of `Headers` that the id is written through. */
export type ResponseHeaders = Pick<Headers, 'get' | 'set'>;

export interface Requests<Incoming> {
  /** If another middleware has opened this request, joins its scope and leaves the access record to it. */
  join(request: Incoming): ServerScope | undefined;
  open(request: Incoming, method: string, url: string, readHeader: ReadHeader): OpenRequest;
  answerWithId(headers: ResponseHeaders, scope: ServerScope): void;
}

/** A proxied or reused response may already have an entry of ours. */
const OWN_TIMING = /(?:^|,) *emlog;desc=[\da-f]{32}/g;

/** Names the route, such as `/loans/:id`, for the access record of the running request, or of `log`'s. */
export function setRoute(route: string | undefined, log?: StrictLogger): void {
  const scope = currentScope(log);
  if (scope) scope.route = optionalText(route);
}

export function trackRequests<Incoming extends object>(
  log: StrictLogger,
  options: RequestLogOptions<Incoming>,
): Requests<Incoming> {
  checkLogger(log);
  checkRequestLogOptions(options);
  const { trust = true, responseHeader = 'X-Correlation-Id', serverTiming = true, quiet = [] } = options;
  const idHeaders = (options.idHeaders ?? ID_HEADERS).map((name) => name.toLowerCase());
  const quietlyCompleted: RecordType = { ...requestCompleted, severity: 'trace' };

  function isQuiet(url: string): boolean {
    const path = url.split('?', 1)[0]!;
    // Unlike `test`, `search` keeps no state in a global RegExp.
    return quiet.some((each) => (typeof each === 'string' ? each === path : path.search(each) >= 0));
  }

  function typeOf(outcome: Outcome, url: string): RecordType {
    if ('error' in outcome || (outcome.status ?? 0) >= 500) return requestFailed;
    if (outcome.isAbandoned) return requestAbandoned;
    return quiet.length && isQuiet(url) ? quietlyCompleted : requestCompleted;
  }

  function attach(request: Scoped & { log?: StrictLogger }, scope: ServerScope): StrictLogger {
    const tied = tieToScope(log, scope);
    request[SCOPE] = scope;
    // Another library's `log`, such as pino-http's, is left to the code that expects it.
    if (!request.log || (request.log as Scoped)[SCOPE]) request.log = tied;
    return tied;
  }

  return {
    join(request) {
      const scope = (request as Scoped)[SCOPE];
      if (!scope?.isOpenRequest) return undefined;
      attach(request, scope);
      return scope;
    },

    open(request, method, url, readHeader) {
      const isTrusted = typeof trust === 'function' ? attempt(() => trust(request)) === true : trust;
      const inbound = isTrusted ? readInbound(readHeader, idHeaders) : {};
      // A request made within another, in the same process, shares its id. It never takes its user.
      const outer = currentScope();
      if (outer?.isOpenRequest) inbound.correlationId ??= outer.correlationId;
      const scope = newScope(inbound, options.activeSpan);
      scope.isOpenRequest = true;
      const timer = attach(request, scope).timer();

      function end(outcome: Outcome): void {
        if (!scope.isOpenRequest && !('error' in outcome)) return;
        scope.isOpenRequest = false;
        const data = { method, url, route: scope.route, status: outcome.status };
        timer.emit(typeOf(outcome, url), data, outcome.error);
      }
      return { scope, end };
    },

    answerWithId(headers, { correlationId }) {
      if (responseHeader) headers.set(responseHeader, correlationId);
      if (!serverTiming) return;
      const theirs = headers
        .get('server-timing')
        ?.replace(OWN_TIMING, '')
        .replace(/^[, ]+/, '');
      headers.set('Server-Timing', `${theirs ? `${theirs}, ` : ''}emlog;desc=${correlationId}`);
    },
  };
}

// The request log for `node:http` and the frameworks on top of it.
import type { EventEmitter } from 'node:events';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { optionalText } from '../../shared/guards/safe-access.js';
import type { Logger, StrictLogger } from '../../shared/logger/logger-api.js';
import type { Scope, ScopeStorage } from '../../shared/record/scope.js';
import type { RequestLogOptions } from '../../shared/server/request-options.js';
import { trackRequests, type OpenRequest, type Requests } from '../../shared/server/requests.js';
import type { ServerScope } from '../../shared/server/storage.js';
import { nodeScopeStorage } from './async-context.js';
import { beforeHeadersAreSent } from './response-headers.js';

interface RequestLog {
  /** The logger of this request, set by `requestLogger`. */
  // pino-http declares `log` and `allLogs` itself. Where it does, its type has to fit this one.
  log: 'allLogs' extends keyof IncomingMessage ? unknown : Logger;
}

declare module 'http' {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- an inherited member gives way to another library's
  interface IncomingMessage extends RequestLog {}
}

interface Http2Response {
  stream: { aborted: boolean };
}

/** What Express adds to a request. */
interface Routed {
  originalUrl?: string;
  baseUrl?: string;
}

/**
 * A `(req, res, next)` middleware. It opens a scope for each request, so that a module-level logger carries
 * the request's id and user; sets `req.log`; answers with the id; and writes one access record.
 */
export function requestLogger(
  log: StrictLogger,
  options: RequestLogOptions<IncomingMessage> = {},
): <Result = void>(req: IncomingMessage, res: ServerResponse, next?: () => Result) => Result {
  const requests = trackRequests(log, options);
  const storage = nodeScopeStorage();
  return <Result>(req: IncomingMessage, res: ServerResponse, next?: () => Result) => {
    const scope = requests.join(req) ?? openNodeRequest(requests, req, res).scope;
    return (next && storage.run(scope, next)) as Result;
  };
}

/** Opens a request, which ends with its response. */
export function openNodeRequest(
  requests: Requests<IncomingMessage>,
  req: IncomingMessage & Routed,
  res: ServerResponse,
): OpenRequest {
  const request = requests.open(req, {
    method: req.method ?? '',
    url: req.originalUrl ?? req.url ?? '',
    readHeader: (name) => optionalText(req.headers[name]),
    readAddress: () => req.socket?.remoteAddress,
  });
  const { scope } = request;
  const storage = nodeScopeStorage();
  emitInScope(req, scope, storage);
  emitInScope(res, scope, storage);
  if (req.baseUrl !== undefined) followExpressRoute(req, scope);
  followResponse(req, res, request);
  return request;
}

/** Node emits a body's events from the socket, whose async context is not the request's. */
function emitInScope(emitter: EventEmitter, scope: Scope, storage: ScopeStorage): void {
  // Bound functions, since a wrapper that gathers and spreads each event's arguments adds 4% to a request.
  const run = storage.run<boolean, Parameters<EventEmitter['emit']>>;
  emitter.emit = run.bind(storage, scope, emitter.emit.bind(emitter));
}

function followResponse(
  { socket }: IncomingMessage,
  res: ServerResponse,
  { answer, end }: OpenRequest,
): void {
  // A framework may still change `statusCode` once the headers have gone.
  let sentStatus: number | undefined;
  beforeHeadersAreSent(res, (headers, status) => {
    if (!res.headersSent) sentStatus = Number(status);
    answer(headers, status);
  });

  let hasEnded = false;
  function finish(isWhole: boolean): void {
    if (hasEnded) return;
    hasEnded = true;
    const status = isWhole || res.headersSent ? (sentStatus ?? res.statusCode) : undefined;
    // A stream that fails while it is piped destroys the response with its error: no fault of the client's.
    end(res.errored ? { status, error: res.errored } : { status, isAbandoned: !isWhole });
  }
  // The client may have left while an earlier middleware was at work.
  if (res.destroyed) return finish(false);
  // Node also emits `finish` for a body that it gave up on when the socket, or the HTTP/2 stream, broke.
  res.on('finish', () => finish(!socket?.errored && !(res as Partial<Http2Response>).stream?.aborted));
  res.on('close', () => finish(false));
}

/** Express has reset `baseUrl` by the time that an error is answered, so it is read when a route matches. */
function followExpressRoute(req: Routed & { route?: unknown }, scope: ServerScope): void {
  let route: { path?: unknown } | undefined;
  function set(matched: typeof route): void {
    route = matched;
    if (route?.path) scope.route = `${req.baseUrl}${req.baseUrl && route.path === '/' ? '' : route.path}`;
  }
  set(req.route as typeof route);
  Object.defineProperty(req, 'route', { get: () => route, set, enumerable: true, configurable: true });
}

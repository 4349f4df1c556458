// The request log for handlers that take a `Request` and give a `Response`.
import { FUNCTION } from '../guards/option-checks.js';
import type { StrictLogger } from '../logger/logger-api.js';
import type { RequestLogOptions } from './request-options.js';
import { trackRequests } from './requests.js';
import { describeRequest, serveFetch } from './serve-fetch.js';
import { scopeStorage } from './storage.js';

/** TypeScript infers the request of an inline handler with `log` on it, which the runtime's does not have. */
type WithoutLog<Incoming> = Incoming extends { log: unknown } ? Omit<Incoming, 'log'> : Incoming;

/**
 * Wraps a Fetch-style handler: opens a scope for each request, sets `request.log`, answers with the
 * correlation id, and writes one access record. What the handler throws is logged and thrown again.
 */
export function withRequestLog<
  Log extends StrictLogger,
  Incoming extends Request = Request,
  Rest extends unknown[] = [],
  Answer extends Response | undefined | void = Response,
>(
  log: Log,
  handler: (request: Incoming & { log: Log }, ...rest: Rest) => Answer | Promise<Answer>,
  options: RequestLogOptions<NoInfer<Incoming>> = {},
): (request: WithoutLog<Incoming>, ...rest: Rest) => Promise<Response | Exclude<Answer, Response>> {
  const requests = trackRequests(log, options);
  FUNCTION(handler, 'handler');

  return async function (this: unknown, given, ...rest) {
    const request = given as Request as Incoming & { log: Log };
    const handle = () => handler.call(this, request, ...rest);
    const joined = requests.join(request);
    if (joined) return scopeStorage().run(joined, handle) as Promise<Response>;
    return serveFetch(requests.open(request, describeRequest(request)), request, handle) as Promise<Response>;
  };
}

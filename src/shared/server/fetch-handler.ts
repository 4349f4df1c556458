// The request log for handlers that take a `Request` and give a `Response`.
import { attempt } from '../guards/diagnostics.js';
import { FUNCTION } from '../guards/option-checks.js';
import { isObject, tagOf } from '../guards/safe-access.js';
import type { StrictLogger } from '../logger/logger-api.js';
import type { RequestLogOptions } from './request-options.js';
import { trackRequests, type OpenRequest } from './requests.js';
import { scopeStorage } from './storage.js';
import { followBody, isStreamed } from './streamed-body.js';

/** TypeScript infers the request of an inline handler with `log` on it, which the runtime's does not have. */
type WithoutLog<Incoming> = Incoming extends { log: unknown } ? Omit<Incoming, 'log'> : Incoming;

const ORIGIN = /^[^/]*\/\/[^/]*/;
/** Next.js answers `redirect()` and `notFound()` by throwing an error whose digest ends in the status. */
const NEXT_DIGEST = /^NEXT_(?:REDIRECT|HTTP_ERROR_FALLBACK);(?:.*;)?(\d{3});?$/;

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

  function withId(response: Response, { scope }: OpenRequest): Response {
    function stamp(target: Response): Response {
      requests.answerWithId(target.headers, scope);
      return target;
    }
    // The headers of a redirect or a fetched response are immutable, and an upgrade cannot even be copied.
    return (
      attempt(() => stamp(response)) ??
      attempt(() => stamp(new Response(response.body, response))) ??
      response
    );
  }

  async function serve(request: Incoming, handle: () => Answer | Promise<Answer>): Promise<unknown> {
    const { method, url, headers, signal } = request;
    const open = requests.open(
      request,
      method,
      url.replace(ORIGIN, ''),
      (name) => headers.get(name) ?? undefined,
    );
    const abandon = (): void => open.end({ isAbandoned: true });
    if (signal.aborted) abandon();
    signal.addEventListener('abort', abandon);
    try {
      const response = await scopeStorage().run(open.scope, handle);
      // No response means that the request was upgraded, or is passed on to another handler.
      if (response && isStreamed(response)) return withId(followBody(response, open), open);
      open.end({ status: response?.status });
      return response && withId(response, open);
    } catch (error) {
      const status = statusThrown(error);
      if (status) open.end({ status });
      else if (!signal.aborted || error !== signal.reason) open.end({ status: 500, error });
      throw error;
    } finally {
      signal.removeEventListener('abort', abandon);
    }
  }

  return async function (this: unknown, given, ...rest) {
    const request = given as Request as Incoming & { log: Log };
    const handle = () => handler.call(this, request, ...rest);
    const joined = requests.join(request);
    return (joined ? scopeStorage().run(joined, handle) : serve(request, handle)) as Promise<Response>;
  };
}

/** The status that a framework answers with when this is thrown on purpose. */
function statusThrown(thrown: unknown): number | undefined {
  return attempt(() => {
    if (!isObject(thrown)) return undefined;
    return Number(tagOf(thrown) === 'Response' ? thrown.status : NEXT_DIGEST.exec(`${thrown.digest}`)?.[1]);
  });
}

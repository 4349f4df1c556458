// Serving a `Request` within its scope, until the `Response` ends it.
import { attempt } from '../guards/diagnostics.js';
import { deliberateStatusOf } from './known-errors.js';
import { withoutOrigin } from './quiet-requests.js';
import type { OpenRequest, RequestFacts } from './requests.js';
import { scopeStorage } from './storage.js';
import { followBody, isStreamed } from './streamed-body.js';

type Answer = Response | undefined | void;

export const describeRequest = ({ method, url, headers }: Request): RequestFacts => ({
  method,
  url: withoutOrigin(url),
  readHeader: (name) => headers.get(name) ?? undefined,
});

/** What `handle` throws is logged and thrown again. `endsWithBody` says which responses are over only when their body is. */
export async function serveFetch(
  open: OpenRequest,
  { signal }: Request,
  handle: () => Answer | Promise<Answer>,
  endsWithBody = isStreamed,
  statusOfThrown = deliberateStatusOf,
): Promise<Answer> {
  const abandon = (): void => open.end({ isAbandoned: true });
  if (signal.aborted) abandon();
  signal.addEventListener('abort', abandon);
  try {
    const response = await scopeStorage().run(open.scope, handle);
    // No response means that the request was upgraded, or is passed on to another handler.
    if (response && endsWithBody(response)) return withHeaders(followBody(response, open), open);
    open.end({ status: response?.status });
    return response && withHeaders(response, open);
  } catch (error) {
    const status = statusOfThrown(error);
    if (status) open.end({ status });
    else if (!signal.aborted || error !== signal.reason) open.end({ status: 500, error });
    throw error;
  } finally {
    signal.removeEventListener('abort', abandon);
  }
}

function withHeaders(response: Response, { answer }: OpenRequest): Response {
  function stamp(target: Response): Response {
    answer(target.headers, target.status);
    return target;
  }
  // The headers of a redirect or a fetched response are immutable, and an upgrade cannot even be copied.
  return (
    attempt(() => stamp(response)) ?? attempt(() => stamp(new Response(response.body, response))) ?? response
  );
}

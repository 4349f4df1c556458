// A streamed response is over when its body is, not when the handler returns.
import type { OpenRequest } from './requests.js';
import { scopeStorage } from './storage.js';

const STREAMED_TYPE = /^(?:text\/event-stream|application\/(?:x-ndjson|jsonl))/i;

/**
 * Every body is exposed as a stream, so only the headers tell which are streamed. Wrapping every body would cost a plain body its
 * `Content-Length`, and the runtime its fast path.
 */
export function isStreamed(response: Response): boolean {
  const { headers } = response;
  const hasStreamHeaders =
    headers.has('transfer-encoding') || STREAMED_TYPE.test(headers.get('content-type') ?? '');
  return hasStreamHeaders && !!response.body;
}

/** The same response, with a body that is read in the request's scope and ends the request when it ends. */
export function followBody(response: Response, { scope, end }: OpenRequest): Response {
  const { status } = response;
  const reader = response.body!.getReader();
  const body = new ReadableStream({
    async pull(controller) {
      const { done, value } = await scopeStorage()
        .run(scope, () => reader.read())
        .catch((error: unknown) => {
          end({ status, error });
          throw error;
        });
      if (!done) return controller.enqueue(value);
      end({ status });
      controller.close();
    },
    cancel(reason) {
      end({ status, isAbandoned: true });
      return scopeStorage().run(scope, () => reader.cancel(reason));
    },
  });
  return new Response(body, response);
}

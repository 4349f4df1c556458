// On a serverless host, Nitro serves each request with imitations of Node's request and response.
import type { IncomingMessage, ServerResponse } from 'node:http';

/** The member that marks an imitation. It holds what the host gave with the request, if anything. */
const HOST_CONTEXT = '__unenv__';

export const isImitation = (req: IncomingMessage): boolean => HOST_CONTEXT in req;

export const hostContextOf = (req: IncomingMessage): unknown => Reflect.get(req, HOST_CONTEXT);

/**
 * An imitation never calls `writeHead`, emits `close` before `finish`, and emits neither for a stream. This
 * makes it end as Node's does. Call the function that it returns once the app has answered.
 */
export function endAsNodeDoes(res: ServerResponse): () => void {
  let hasFinished = false;
  function finish(): void {
    if (hasFinished) return;
    hasFinished = true;
    res.writeHead(res.statusCode);
    res.emit('finish');
  }
  res.once('close', finish);
  return finish;
}

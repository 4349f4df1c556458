import type { OutgoingHttpHeader, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { ResponseHeaders } from '../../shared/server/response-headers.js';

type GivenHeaders = OutgoingHttpHeaders | OutgoingHttpHeader[];

/**
 * Calls `amend` when the app's headers are final. One that was set any earlier could be replaced by the
 * app's `Server-Timing`, or removed by an error handler, as Koa's does.
 */
export function beforeHeadersAreSent(
  res: ServerResponse,
  amend: (headers: ResponseHeaders, status: number) => void,
): void {
  const writeHead: (status: number, reason?: string) => ServerResponse = res.writeHead;
  res.writeHead = (status: number, reason?: string | GivenHeaders, headers?: GivenHeaders) => {
    const hasReason = typeof reason === 'string';
    const given = hasReason ? headers : (headers ?? reason);
    if (Array.isArray(given)) setHeaderList(res, given);
    else for (const name in given) res.setHeader(name, given[name]!);
    amend(
      {
        get: (name) => res.getHeader(name)?.toString() ?? null,
        set: (name, value) => void res.setHeader(name, value),
      },
      status,
    );
    return hasReason ? writeHead.call(res, status, reason) : writeHead.call(res, status);
  };
}

/** A list has names and values by turns, or pairs of them, and may repeat a name such as `Set-Cookie`. */
function setHeaderList(res: ServerResponse, list: OutgoingHttpHeader[]): void {
  const items = (Array.isArray(list[0]) ? list.flat() : list) as string[];
  const seen = new Set<string>();
  for (let index = 0; index < items.length; index += 2) {
    const name = items[index]!;
    res[seen.has(name.toLowerCase()) ? 'appendHeader' : 'setHeader'](name, items[index + 1]!);
    seen.add(name.toLowerCase());
  }
}

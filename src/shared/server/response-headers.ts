// What a response tells the page: the id of its request, and whether the request logged an error.
import { ERROR_HEADER } from '../wire/error-header.js';

/** The part of `Headers` that they are written through. */
export type ResponseHeaders = Pick<Headers, 'get' | 'set'>;

/** A proxied or reused response may already have an entry of ours. */
const OWN_TIMING = /(?:^|,) *emlog;desc=[\da-f]{32}/g;

export function addServerTiming(headers: ResponseHeaders, correlationId: string): void {
  const theirs = headers
    .get('server-timing')
    ?.replace(OWN_TIMING, '')
    .replace(/^[, ]+/, '');
  headers.set('Server-Timing', `${theirs ? `${theirs}, ` : ''}emlog;desc=${correlationId}`);
}

/** A page of another origin reads only the headers that are exposed to it. */
export function signalError(headers: ResponseHeaders): void {
  headers.set(ERROR_HEADER, '1');
  if (!headers.get('access-control-allow-origin')) return;
  const exposed = headers.get('access-control-expose-headers');
  if (exposed?.includes(ERROR_HEADER)) return;
  headers.set('Access-Control-Expose-Headers', exposed ? `${exposed}, ${ERROR_HEADER}` : ERROR_HEADER);
}

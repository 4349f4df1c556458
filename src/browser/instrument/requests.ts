// What fetch and XHR have in common: which id a request has, who is told it, and how its end is recorded.
import { requestAnswered, requestFailed, requestUnanswered } from '../../shared/catalog/browser-types.js';
import { randomHex, toCorrelationId } from '../../shared/record/ids.js';
import { registry } from '../../shared/record/scope.js';
import { currentInteraction } from './interactions.js';
import { addToTrail, reportFailure, type Watcher } from './watchers.js';

/** Records the end of a request. It has no status if it got no answer. */
export type EndRequest = (status: number | undefined, thrown?: unknown) => void;

/** A request's headers, as far as they can be read and added to. */
export interface RequestHeaders {
  get(name: string): string | null | undefined;
  set(name: string, value: string): void;
}

/** A query often holds what the user typed. The server's record of the request has it, scrubbed. */
const withoutQuery = (url: string): string => url.split(/[?#]/)[0]!;

export const isOwnRequest = (url: string): boolean | undefined =>
  registry().collectorUrls?.has(withoutQuery(url));

function propagatesTo(url: URL, { propagate = true }: Watcher): boolean {
  if (typeof propagate === 'function') return propagate(url);
  // A sandboxed frame's `origin` is "null", whatever its address, and all its requests are cross-origin.
  const origins = propagate === true ? [] : propagate;
  return origins && (url.origin === origin || origins.some((each) => new URL(each).origin === url.origin));
}

/** The id's last 32 bits decide, so all the requests of one interaction are sampled alike. */
function newTraceparent(id: string, sampledShare: number): string {
  const isSampled = parseInt(id.slice(-8), 16) / 2 ** 32 < sampledShare;
  return `00-${id}-${randomHex(8)}-0${Number(isSampled)}`;
}

/** Adds the headers that are wanted and missing. Returns nothing for a request that is not to be watched. */
export function startRequest(
  watchers: Watcher[],
  method: string,
  address: string | URL,
  headers: RequestHeaders,
  takesHeaders = true,
): EndRequest | undefined {
  const url = new URL(address, globalThis.document?.baseURI ?? location.href);
  if (!/^http/.test(url.protocol) || isOwnRequest(url.href)) return;

  const startedAt = performance.now();
  const bindings = currentInteraction();
  const traceparent = headers.get('traceparent');
  const correlationHeader = headers.get('x-correlation-id');
  const id =
    toCorrelationId(traceparent?.split('-')[1]) ??
    toCorrelationId(correlationHeader) ??
    bindings.correlationId!;
  bindings.correlationId = id;

  const sender = takesHeaders && watchers.find((watcher) => propagatesTo(url, watcher));
  if (sender) {
    const { traceparent: share = true } = sender;
    if (!traceparent && share !== false) headers.set('traceparent', newTraceparent(id, Number(share)));
    if (!correlationHeader) headers.set('x-correlation-id', id);
  }

  return (status, thrown) => {
    bindings.durationMs = Math.round(performance.now() - startedAt);
    const data = { method: method.toUpperCase(), url: withoutQuery(url.href), status };
    if (status! < 500) addToTrail(watchers, requestAnswered, data, bindings);
    else reportFailure(watchers, status ? requestFailed : requestUnanswered, data, thrown, bindings);
  };
}

// What fetch and XHR have in common: which id a request has, who is told it, and how its end is recorded.
import {
  requestAnswered,
  requestFailed,
  requestUnanswered,
  writeRefused,
} from '../../shared/catalog/browser-types.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { randomHex, toCorrelationId } from '../../shared/record/ids.js';
import { registry } from '../../shared/record/scope.js';
import { currentInteraction } from './interactions.js';
import { addToTrail, openWatchers, releaseTrail, reportFailure, type Watcher } from './watchers.js';

/** How a request ended. It has no status if it got no answer. */
export interface Outcome {
  status?: number;
  /** The server says that it logged an error, whatever the status. */
  hasServerError?: boolean;
  thrown?: unknown;
}

export type EndRequest = (outcome: Outcome) => void;

/** A request's headers, as far as they can be read and added to. */
export interface RequestHeaders {
  get(name: string): string | null | undefined;
  set(name: string, value: string): void;
}

export const absoluteUrl = (address: string | URL): URL =>
  new URL(address, globalThis.document?.baseURI ?? location.href);

/** A query often holds what the user typed. The server's record of the request has it, scrubbed. */
export const withoutQuery = (url: string): string => url.split(/[?#]/)[0]!;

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
  verb: string,
  url: URL,
  headers: RequestHeaders,
  takesHeaders = true,
): EndRequest | undefined {
  if (!/^http/.test(url.protocol) || isOwnRequest(url.href)) return;

  const startedAt = performance.now();
  const method = verb.toUpperCase();
  const bindings = currentInteraction();
  const isInInteraction = bindings.context.interaction;
  const traceparent = headers.get('traceparent');
  const correlationHeader = headers.get('x-correlation-id');
  // A tracer starts a trace for each request, so an interaction that took its id would fall apart.
  const traceId = isInInteraction ? undefined : toCorrelationId(traceparent?.split('-')[1]);
  const id = toCorrelationId(correlationHeader) ?? traceId ?? bindings.correlationId;
  bindings.correlationId = id;

  const sender = takesHeaders && openWatchers(watchers).find((watcher) => propagatesTo(url, watcher));
  if (sender) {
    const { traceparent: share = true } = sender;
    if (!traceparent && share !== false) headers.set('traceparent', newTraceparent(id, Number(share)));
    if (!correlationHeader) headers.set('x-correlation-id', id);
  }

  const isExpected = (status: number): boolean =>
    watchers.some(({ expectRefusal }) => attempt(() => expectRefusal?.({ method, url, status })));

  return ({ status, hasServerError, thrown }) => {
    const data = { method, url: withoutQuery(url.href), status };
    const timed = { ...bindings, durationMs: Math.round(performance.now() - startedAt) };
    if (status === undefined || status >= 500) {
      reportFailure(watchers, {
        type: status ? requestFailed : requestUnanswered,
        data,
        thrown,
        bindings: timed,
      });
    } else if (status >= 400 && isInInteraction && !/^(GET|HEAD)$/.test(method) && !isExpected(status)) {
      reportFailure(watchers, { type: writeRefused, data, bindings: timed, releasesTrail: true });
    } else {
      addToTrail(watchers, requestAnswered, data, timed);
    }
    if (hasServerError) releaseTrail(watchers);
  };
}

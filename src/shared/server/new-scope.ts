// Gives a new scope its id: a page's, or else the active span's, or else the caller's, or else a new one.
import { merge } from '../guards/safe-access.js';
import { MAX_EXTERNAL_ID_LENGTH, newCorrelationId, toCorrelationId } from '../record/ids.js';
import type { Fields } from '../record/record.js';
import type { ServerScope } from './storage.js';
import {
  isTraceId,
  parseTraceparent,
  readSpan,
  validTracestate,
  type ActiveSpan,
  type SpanContext,
  type Trace,
} from './trace-context.js';

/** Reads a header by its lower-case name. */
export type ReadHeader = (name: string) => string | undefined;

/** What a caller said about the work that it asks for. */
export interface Inbound {
  correlationId?: string;
  /** The first id that could not be, or was not, adopted. */
  externalId?: string;
  /** A page has filed its own records under the id, so no tracer's id may take its place. */
  isFromPage?: boolean;
  trace?: Trace;
}

export const ID_HEADERS = ['traceparent', 'x-correlation-id', 'x-request-id'];

/** Adopts the first valid id among the named headers. */
export function readInbound(readHeader: ReadHeader, names: readonly string[]): Inbound {
  const inbound: Inbound = {};
  // Browsers send `Sec-Fetch-Site` only to HTTPS and localhost.
  const isBrowser = names === ID_HEADERS && (readHeader('sec-fetch-site') || readHeader('referer'));
  const pageId = isBrowser && toCorrelationId(readHeader('x-correlation-id'));
  if (pageId && offerId(inbound, pageId)) inbound.isFromPage = true;

  for (const name of names) {
    const value = readHeader(name);
    if (!value) continue;
    if (name !== 'traceparent') {
      offerId(inbound, value);
      continue;
    }
    const parent = parseTraceparent(value);
    if (parent && (inbound.isFromPage || offerId(inbound, parent.traceId))) {
      inbound.trace = {
        id: parent.traceId,
        flags: parent.traceFlags,
        state: validTracestate(readHeader('tracestate')),
      };
    }
  }
  return inbound;
}

/** Adopts an id if it is the first valid one, and else keeps it aside. True if it is the adopted id. */
export function offerId(inbound: Inbound, value: string): boolean {
  const bounded = value.slice(0, MAX_EXTERNAL_ID_LENGTH);
  const id = toCorrelationId(bounded);
  if (id && isTraceId(id)) {
    inbound.correlationId ??= id;
    if (inbound.correlationId === id) return true;
  }
  inbound.externalId ??= bounded.replace(/[^ -~]/g, '?');
  return false;
}

export function newScope(inbound: Inbound, activeSpan?: ActiveSpan, context?: Fields): ServerScope {
  const span = activeSpan && readSpan(activeSpan);
  const correlationId =
    (inbound.isFromPage ? undefined : span?.traceId) ?? inbound.correlationId ?? newCorrelationId();
  const isAdopted = correlationId === inbound.correlationId;
  const externalId = isAdopted ? inbound.externalId : (inbound.correlationId ?? inbound.externalId);
  const scope: ServerScope = {
    correlationId,
    context: externalId ? merge(context, { externalId }) : context,
    isFromPage: inbound.isFromPage,
    trace: isAdopted ? inbound.trace : undefined,
  };
  const traceId = span?.traceId ?? scope.trace?.id ?? correlationId;
  if (traceId !== correlationId) scope.context = merge(scope.context, { traceId });
  if (span) followSpans(scope, span, activeSpan);
  return scope;
}

/** Makes `context.spanId` name whichever span of this trace is active when a record is logged. */
function followSpans(scope: ServerScope, first: SpanContext, activeSpan: ActiveSpan): void {
  const span = (): SpanContext => {
    const active = readSpan(activeSpan);
    return active?.traceId === first.traceId ? active : first;
  };
  let context = scope.context;
  scope.trace = { ...scope.trace, span };
  Object.defineProperty(scope, 'context', {
    get() {
      const { spanId } = span();
      if (context?.spanId !== spanId) context = merge(context, { spanId });
      return context;
    },
  });
}

// W3C Trace Context: https://www.w3.org/TR/trace-context/
import { attempt } from '../guards/diagnostics.js';
import { randomHex } from '../record/ids.js';

/** The ids of a span, as OpenTelemetry's `span.spanContext()` gives them. */
export interface SpanContext {
  traceId: string;
  spanId: string;
  traceFlags?: number;
}

export type ActiveSpan = () => SpanContext | undefined;

/** What a scope passes on to the services that it calls, besides its id. */
export interface Trace {
  flags?: number;
  state?: string;
  /** The span that is running, if a tracer is at work. */
  span?: () => SpanContext;
}

const TRACE_ID = /^(?!0{32})[\da-f]{32}$/;
const SPAN_ID = /^(?!0{16})[\da-f]{16}$/;
/** Version 00 ends at the flags. A later version may go on after a dash, and ff is forbidden. */
const TRACEPARENT = /^(?:00(?=.{53}$)|(?!00|ff)[\da-f]{2})-(.{32})-(.{16})-([\da-f]{2})(?:-|$)/;
/** 512 characters is what the specification asks a service to pass on. */
const TRACESTATE = /^[\t -~]{1,512}$/;
const SAMPLED = 1;
/** "Sampled" and "random trace id". The specification has all other flags set to zero. */
const KNOWN_FLAGS = 0b11;

export const isTraceId = (id: string): boolean => TRACE_ID.test(id);

const isValidSpan = ({ traceId, spanId }: SpanContext): boolean => isTraceId(traceId) && SPAN_ID.test(spanId);

export function parseTraceparent(header: string): SpanContext | undefined {
  const [, traceId = '', spanId = '', flags = ''] = TRACEPARENT.exec(header) ?? [];
  const span = { traceId, spanId, traceFlags: parseInt(flags, 16) };
  return isValidSpan(span) ? span : undefined;
}

export const validTracestate = (header = ''): string | undefined =>
  TRACESTATE.test(header) ? header : undefined;

/** With no tracer installed, OpenTelemetry gives a span whose ids are all zeros. */
export function readSpan(activeSpan: ActiveSpan): SpanContext | undefined {
  return attempt(() => {
    const span = activeSpan();
    return span && isValidSpan(span) ? span : undefined;
  });
}

/** A trace that starts here is marked as sampled, or the tracers downstream would record nothing of it. */
export function formatTraceparent(traceId: string, trace: Trace = {}): string {
  const span = trace.span?.();
  const flags = (span?.traceFlags ?? trace.flags ?? SAMPLED) & KNOWN_FLAGS;
  return `00-${traceId}-${span?.spanId ?? randomHex(8)}-0${flags}`;
}

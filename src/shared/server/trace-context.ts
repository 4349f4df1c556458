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
  /** The caller's trace id, which differs from the scope's id when a page has a tracer of its own. */
  id?: string;
  flags?: number;
  state?: string;
  /** The span that is running, if a tracer is at work. */
  span?: () => SpanContext;
}

const TRACE_ID = /^(?!0{32})[\da-f]{32}$/;
const SPAN_ID = /^(?!0{16})[\da-f]{16}$/;
/** Version 00 ends at the flags. A later version may go on after a dash, and ff is forbidden. */
const TRACEPARENT = /^(?:00(?=.{53}$)|(?!00|ff)[\da-f]{2})-(.{32})-(.{16})-([\da-f]{2})(?:-|$)/;
/** A key is a vendor's name, or `tenant@vendor`. A value is printable ASCII without `,` or `=`. */
const STATE_MEMBER =
  /^(?:[a-z][-a-z\d_*/]{0,255}|[a-z\d][-a-z\d_*/]{0,240}@[a-z][-a-z\d_*/]{0,13})=[ -+\--<>-~]{1,256}$/;
const MAX_STATE_MEMBERS = 32;
/** What the specification asks a service to pass on. */
const MAX_STATE_LENGTH = 512;
const LONG_STATE_MEMBER = 128;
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

/** What may be passed on of a `tracestate`. One invalid member or repeated key makes all of it invalid. */
export function validTracestate(header = ''): string | undefined {
  const members = header
    .split(',')
    .map((member) => member.trim())
    .filter(Boolean);
  if (members.length > MAX_STATE_MEMBERS || !members.every((member) => STATE_MEMBER.test(member)))
    return undefined;
  const keys = new Set(members.map((member) => member.split('=', 1)[0]));
  return keys.size === members.length ? shortened(members).join() || undefined : undefined;
}

/** The specification has long members removed first, and then the oldest, which are at the end. */
function shortened(members: string[]): string[] {
  if (members.join().length <= MAX_STATE_LENGTH) return members;
  const long = members.filter((member) => member.length > LONG_STATE_MEMBER);
  const removed = long.pop() ?? members[members.length - 1];
  return shortened(members.filter((member) => member !== removed));
}

/** With no tracer installed, OpenTelemetry gives a span whose ids are all zeros. */
export function readSpan(activeSpan: ActiveSpan): SpanContext | undefined {
  return attempt(() => {
    const span = activeSpan();
    return span && isValidSpan(span) ? span : undefined;
  });
}

/** A trace that starts here is marked as sampled, or the tracers downstream would record nothing of it. */
export function formatTraceparent(correlationId: string, trace: Trace = {}): string {
  const span = trace.span?.();
  const flags = (span?.traceFlags ?? trace.flags ?? SAMPLED) & KNOWN_FLAGS;
  const traceId = span?.traceId ?? trace.id ?? correlationId;
  return `00-${traceId}-${span?.spanId ?? randomHex(8)}-0${flags}`;
}

import { CORRELATION_ID, type LogRecord } from '../record/record.js';

/** The trace that `context.spanId` is part of. That is the correlation id, unless a page's id outranked the tracer's. */
export const traceIdOf = ({
  correlationId,
  context,
}: Pick<LogRecord, 'correlationId' | 'context'>): string =>
  context?.spanId && CORRELATION_ID.test(context.traceId ?? '') ? context.traceId! : correlationId;

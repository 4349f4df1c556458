// Passing the id on: to the services that a request calls, and to the page that it renders.
import type { StrictLogger } from '../logger/logger-api.js';
import { currentScope } from './storage.js';
import { formatTraceparent } from './trace-context.js';

/** The id of the running request or job, or of the one that `log` was handed to. */
export function currentCorrelationId(log?: StrictLogger): string | undefined {
  return currentScope(log)?.correlationId;
}

/** The headers that carry the id to another service or into a queue. Empty outside a request or job. */
export function correlationHeaders(log?: StrictLogger): Record<string, string> {
  const scope = currentScope(log);
  if (!scope) return {};
  const { correlationId, trace } = scope;
  return {
    traceparent: formatTraceparent(correlationId, trace),
    ...(trace?.state && { tracestate: trace.state }),
    'x-correlation-id': correlationId,
  };
}

/** The `<meta>` tag that hands the id to the page, as HTML for its `<head>`. Empty outside a request. */
export function correlationMeta(log?: StrictLogger): string {
  const id = currentCorrelationId(log);
  return id ? `<meta name="emlog-correlation-id" content="${id}">` : '';
}

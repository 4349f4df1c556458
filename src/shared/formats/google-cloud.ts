import type { LogRecord } from '../record/record.js';
import { parseExact, stringifyExact } from './exact-json.js';
import { stackTraceOf } from './stack-trace.js';
import { traceIdOf } from './trace-id.js';

/** The options of `googleCloud`. */
export interface GoogleCloudOptions {
  /** Writes the trace as `projects/PROJECT/traces/ID`, as Cloud Run's request logs do. */
  projectId?: string;
}

const LOG_SEVERITIES = { trace: 'DEBUG', debug: 'DEBUG', info: 'INFO', warn: 'WARNING', error: 'ERROR' };

/** A structured entry for Google Cloud Logging. An error's stack also reaches Error Reporting. */
export function googleCloud(line: string, { projectId }: GoogleCloudOptions = {}): string {
  const { severity, message, appName, appVersion, id, ...rest } = parseExact(line) as LogRecord;
  const { code, context, exception } = rest;
  const traceId = traceIdOf(rest);
  return stringifyExact({
    severity: context?.fatal === 'true' ? 'CRITICAL' : LOG_SEVERITIES[severity],
    // Cloud Logging cannot tell `trace` from `debug`.
    level: severity,
    message: message ?? code,
    'logging.googleapis.com/trace': projectId ? `projects/${projectId}/traces/${traceId}` : traceId,
    'logging.googleapis.com/spanId': context?.spanId,
    'logging.googleapis.com/insertId': id,
    serviceContext: { service: appName, version: appVersion },
    stack_trace: exception && severity === 'error' ? stackTraceOf(exception) : undefined,
    ...rest,
  });
}

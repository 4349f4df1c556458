import type { LogRecord } from '../record/record.js';
import { parseExact, stringifyExact } from './exact-json.js';
import { stackTraceOf } from './stack-trace.js';

/** AWS Lambda's JSON log format, which its log-level filtering reads. */
export function awsLambda(line: string): string {
  const { time, severity, message, ...rest } = parseExact(line) as LogRecord;
  const { code, context, exception } = rest;
  return stringifyExact({
    timestamp: time,
    level: context?.fatal === 'true' ? 'FATAL' : severity.toUpperCase(),
    message: message ?? code,
    errorType: exception?.name,
    errorMessage: exception?.message,
    stackTrace: exception && stackTraceOf(exception).split('\n'),
    ...rest,
  });
}

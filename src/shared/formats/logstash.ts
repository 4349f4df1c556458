import type { LogRecord } from '../record/record.js';
import { parseExact, stringifyExact } from './exact-json.js';
import { stackTraceOf } from './stack-trace.js';

/** Logback's numbers, which Logstash dashboards sort and filter by. */
const LEVEL_VALUES = { trace: 5000, debug: 10_000, info: 20_000, warn: 30_000, error: 40_000 };

/** A Logstash event, with the field names of logstash-logback-encoder. */
export function logstash(line: string): string {
  const { time, message, logger, severity, ...rest } = parseExact(line) as LogRecord;
  return stringifyExact({
    '@timestamp': time,
    '@version': '1',
    message: message ?? rest.code,
    logger_name: logger,
    level: severity.toUpperCase(),
    level_value: LEVEL_VALUES[severity],
    stack_trace: rest.exception && stackTraceOf(rest.exception),
    ...rest,
  });
}

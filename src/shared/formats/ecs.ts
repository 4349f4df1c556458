import type { LogRecord } from '../record/record.js';
import { parseExact, stringifyExact } from './exact-json.js';
import { stackTraceOf } from './stack-trace.js';
import { traceIdOf } from './trace-id.js';

const ECS_VERSION = '8.11.0';

/** Elastic Common Schema. What ECS has no field for stands under `emlog`. */
export function ecs(line: string): string {
  const { time, severity, message, logger, appName, appVersion, correlationId, ...optional } = parseExact(
    line,
  ) as LogRecord;
  const { code, id, userId, instanceId, context, ...rest } = optional;
  const { exception } = rest;
  const traceId = traceIdOf({ correlationId, context });
  // The ecs-logging specification wants these four first, and spelled with dots.
  return stringifyExact({
    '@timestamp': time,
    'log.level': severity,
    message: message ?? code ?? '',
    'ecs.version': ECS_VERSION,
    'log.logger': logger,
    'service.name': appName,
    'service.version': appVersion,
    'trace.id': traceId,
    'span.id': context?.spanId,
    'event.dataset': appName,
    'event.code': code,
    'event.id': id,
    'user.id': userId,
    'organization.id': instanceId,
    'error.type': exception?.name,
    'error.message': exception?.message,
    'error.stack_trace': exception && stackTraceOf(exception),
    labels: context && labelsOf(context),
    emlog: traceId === correlationId ? rest : { ...rest, correlationId },
  });
}

/** A label's name may not hold a dot, a star or a backslash. */
function labelsOf(context: Record<string, string>): Record<string, string> {
  const givenNames = new Set(Object.keys(context));
  const labels = new Map<string, string>();
  for (const [key, value] of Object.entries(context)) {
    let name = key.replace(/[.*\\]/g, '_');
    const isTaken = (): boolean => labels.has(name) || (name !== key && givenNames.has(name));
    if (isTaken()) name += '_';
    // Thousands of keys may come to one name, so a number tells the rest apart in one step.
    while (isTaken()) name += labels.size;
    labels.set(name, value);
  }
  return Object.fromEntries(labels);
}

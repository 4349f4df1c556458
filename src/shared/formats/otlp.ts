// OTLP's JSON encoding: ids in hex, enums as numbers, and 64-bit integers as decimal strings.
import { isObject } from '../guards/safe-access.js';
import type { Fields, LogRecord } from '../record/record.js';
import { epochMs } from '../wire/time.js';
import { ExactNumber, parseExact, stringifyExact } from './exact-json.js';
import { stackTraceOf } from './stack-trace.js';
import { traceIdOf } from './trace-id.js';

const SEVERITY_NUMBERS = { trace: 1, debug: 5, info: 9, warn: 13, error: 17 };
const FATAL_NUMBER = 21;
/** Nanoseconds outgrow 64 bits in 2554, and a backend would refuse the whole batch for one such time. */
const LATEST_TIME_MS = 18_446_744_073_709;
const LONGEST_INT64 = '-9223372036854775808'.length;
const SPAN_ID = /^[\da-f]{16}$/;

/** One line of the OTLP file format, which is also a body for `POST /v1/logs`. */
export const otlp = (line: string): string => otlpRequest([line]);

/**
 * An `ExportLogsServiceRequest` for these lines, grouped by app and then by logger. `observedAt` is when a
 * collector received them. Without it, each record counts as observed when it was logged.
 */
export function otlpRequest(lines: readonly string[], observedAt?: number): string {
  const apps = new Map<string, { resource: Fields; scopes: Map<string, Fields[]> }>();
  for (const line of lines) {
    const { resource, scopeName, logRecord } = toOtlp(parseExact(line) as LogRecord, observedAt);
    const key = JSON.stringify(resource);
    if (!apps.has(key)) apps.set(key, { resource, scopes: new Map() });
    const { scopes } = apps.get(key)!;
    if (!scopes.has(scopeName)) scopes.set(scopeName, []);
    scopes.get(scopeName)!.push(logRecord);
  }
  return stringifyExact({
    resourceLogs: [...apps.values()].map(({ resource, scopes }) => ({
      resource,
      scopeLogs: [...scopes].map(([name, logRecords]) => ({ scope: { name }, logRecords })),
    })),
  });
}

/** One record as the three parts that OTLP keeps apart. */
function toOtlp(
  record: LogRecord,
  observedAt?: number,
): { resource: Fields; scopeName: string; logRecord: Fields } {
  const { time, severity, message, logger, team, appName, appVersion, correlationId, ...optional } = record;
  const { code, id, userId, context, ...rest } = optional;
  const { exception } = rest;
  const traceId = traceIdOf(record);
  const own: Fields = {
    'log.record.uid': id,
    'user.id': userId,
    'exception.type': exception?.name,
    'exception.message': exception?.message,
    'exception.stacktrace': exception && stackTraceOf(exception),
    // Backends that are older than `eventName` would lose the code.
    'emlog.code': code,
    'emlog.correlationId': traceId === correlationId ? undefined : correlationId,
  };
  for (const [key, value] of Object.entries(rest)) own[`emlog.${key === code ? 'data' : key}`] = value;
  const fromContext = Object.entries(context ?? {}).map(([key, value]): [string, unknown] => [
    Object.prototype.hasOwnProperty.call(own, key) && own[key] !== undefined ? `emlog.context.${key}` : key,
    value,
  ]);

  const service = { 'service.name': appName, 'service.version': appVersion, 'service.namespace': team };
  return {
    resource: { attributes: keyValues(Object.entries(service)) },
    scopeName: logger,
    logRecord: {
      timeUnixNano: nanoseconds(epochMs(time)),
      observedTimeUnixNano: nanoseconds(observedAt ?? epochMs(time)),
      severityNumber: context?.fatal === 'true' ? FATAL_NUMBER : SEVERITY_NUMBERS[severity],
      severityText: severity,
      eventName: code,
      body: anyValue(message ?? code),
      traceId,
      spanId: SPAN_ID.test(context?.spanId ?? '') ? context?.spanId : undefined,
      attributes: keyValues([...Object.entries(own), ...fromContext]),
    },
  };
}

const nanoseconds = (timeMs: number): string =>
  String(BigInt(Math.min(Math.max(timeMs, 0), LATEST_TIME_MS)) * 1_000_000n);

const keyValues = (entries: [string, unknown][]): Fields[] =>
  entries.filter(([, value]) => value !== undefined).map(([key, value]) => ({ key, value: anyValue(value) }));

function anyValue(value: unknown): Fields {
  if (typeof value === 'string') return { stringValue: value };
  if (typeof value === 'boolean') return { boolValue: value };
  if (typeof value === 'number' || value instanceof ExactNumber) return numberValue(String(value));
  if (Array.isArray(value)) return { arrayValue: { values: value.map(anyValue) } };
  return isObject(value) ? { kvlistValue: { values: keyValues(Object.entries(value)) } } : {};
}

/** A number that fits neither an int64 nor a double is sent as its digits. */
function numberValue(digits: string): Fields {
  if (/^-?\d+$/.test(digits)) {
    const fits = digits.length <= LONGEST_INT64 && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);
    return fits ? { intValue: digits } : { stringValue: digits };
  }
  return Number.isFinite(Number(digits)) ? { doubleValue: Number(digits) } : { stringValue: digits };
}

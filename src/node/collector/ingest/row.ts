import { REPEATED_ERROR } from '../../../shared/catalog/logger-types.js';
import { newRecordId } from '../../../shared/record/ids.js';
import type { Fields, LogRecord } from '../../../shared/record/record.js';
import { parseBatch, type LineLimits, type ParsedLine, type Rejection } from '../../../shared/wire/batch.js';
import { epochMs } from '../../../shared/wire/time.js';
import { fingerprintOf } from '../groups/fingerprints/fingerprint.js';
import type { Row } from '../stores/records.js';

/** Parsed records can take many times the memory of their text, so only their rows outlive this call. */
export function readRows(
  body: Uint8Array | string,
  limits?: LineLimits,
  skewMs?: number,
): { rows: Row[]; rejected: Rejection[] } {
  const receivedAt = Date.now();
  const { records, rejected } = parseBatch(body, limits);
  return { rows: records.map((parsed) => toRow(parsed, receivedAt, skewMs)), rejected };
}

function toRow({ line, record }: ParsedLine, receivedAt: number, skewMs?: number): Row {
  const folded = foldedRepeats(record);
  return {
    // Two identical records with no id are two events, so an id is not derived from the text.
    id: record.id ?? newRecordId(receivedAt),
    time: epochMs(record.time),
    receivedAt,
    skewMs: skewMs ?? null,
    severity: record.severity,
    code: record.code ?? null,
    appName: record.appName,
    appVersion: record.appVersion,
    logger: record.logger,
    correlationId: record.correlationId,
    instanceId: record.instanceId ?? null,
    userId: record.userId ?? null,
    sessionId: record.context?.sessionId ?? null,
    fingerprint: fingerprintOf(record) ?? null,
    repeatOf: folded?.id ?? null,
    repeats: folded?.count ?? null,
    line,
  };
}

/** More than any page can repeat, and little enough that sums stay exact. */
const MOST_REPEATS = 2 ** 31;

function foldedRepeats(record: LogRecord): { id: string; count: number } | undefined {
  const { id, count } = (record[REPEATED_ERROR.code] ?? {}) as Fields;
  const isCount = typeof count === 'number' && Number.isInteger(count) && count > 0 && count < MOST_REPEATS;
  return typeof id === 'string' && isCount ? { id, count } : undefined;
}

import { newRecordId } from '../../shared/ids.js';
import type { ParsedLine } from '../../shared/wire/batch.js';
import { fingerprintOf, occurrencesOf } from './fingerprint.js';
import type { Row } from './store.js';

/** `sentAt` is what the sender's clock read when the record left. */
export function toRow({ line, record }: ParsedLine, receivedAt: number, sentAt?: number): Row {
  return {
    // Two identical records with no id are two events, so an id is not derived from the text.
    id: record.id ?? newRecordId(receivedAt),
    time: epochMs(record.time),
    receivedAt,
    skewMs: sentAt === undefined ? null : receivedAt - sentAt,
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
    occurrences: occurrencesOf(record),
    line,
  };
}

/** `Date` knows no leap second, so one is filed at the end of the second before. */
const epochMs = (time: string): number => Date.parse(time[17] === '6' ? `${time.slice(0, 17)}59.999Z` : time);

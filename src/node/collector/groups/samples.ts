import type { LogRecord } from '../../../shared/record/record.js';
import type { GroupSearch, GroupStore } from '../stores/group-store.js';
import type { RecordKey, StoredRecord } from '../stores/records.js';

const SAMPLE_SIZE = 2000;
/** A record may be a megabyte long. */
const RECORDS_PER_READ = 100;

export type ParsedRecord = StoredRecord & { record: LogRecord };

export const parsed = (stored: StoredRecord): ParsedRecord => ({
  ...stored,
  record: JSON.parse(stored.line),
});

export async function* readRecords(store: GroupStore, keys: RecordKey[]): AsyncGenerator<ParsedRecord> {
  for (let start = 0; start < keys.length; start += RECORDS_PER_READ)
    yield* (await store.records(keys.slice(start, start + RECORDS_PER_READ))).map(parsed);
}

/** All the records that meet the filter, or an even sample if they are many. */
export async function* readSample(store: GroupStore, filter: GroupSearch): AsyncGenerator<ParsedRecord> {
  const keys = await store.sample(filter, SAMPLE_SIZE);
  // ClickHouse keeps records in order of time, and so reads those that are close together at once.
  keys.sort((a, b) => a.time - b.time);
  for await (const record of readRecords(store, keys)) {
    filter.signal?.throwIfAborted();
    yield record;
  }
}

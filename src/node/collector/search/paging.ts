// Sends any number of records in constant memory, each as the very text that was received.
import type { ReceivedRecord } from '../../../shared/wire/read-api.js';
import type { Filter, Page, StoredRecord } from '../stores/records.js';
import type { Archive } from '../stores/store.js';
import { isFullRead } from './read-size.js';

const RECORDS_PER_READ = 250;

export const isoTime = (time: number): string => new Date(time).toISOString();

/** The JSON of a `ReceivedRecord`. The line is spliced in, because parsing it would round long numbers. */
export function receivedJson({ line, id, receivedAt, skewMs, fingerprint }: StoredRecord): string {
  const about: Omit<ReceivedRecord, 'record'> = {
    id,
    receivedAt: isoTime(receivedAt),
    skewMs: skewMs ?? undefined,
    fingerprint: fingerprint ?? undefined,
  };
  return `{"record":${line},${JSON.stringify(about).slice(1)}`;
}

/** Gives a page in parts, of which the last may be empty. `hasMore` is whether any record may follow. */
export async function* readInParts(
  archive: Archive,
  filter: Filter,
  { order, limit, after }: Page,
): AsyncGenerator<{ records: StoredRecord[]; hasMore: boolean }> {
  for (let left = limit, hasMore = true; left > 0 && hasMore;) {
    const wanted = Math.min(left, RECORDS_PER_READ);
    const found = await archive.search(filter, { order, after, limit: wanted + 1 });
    const records = found.slice(0, wanted);
    hasMore = isFullRead(found, wanted + 1);
    yield { records, hasMore };
    after = records.at(-1);
    left -= records.length;
  }
}

/** Waits for the first text, so that a store that is down gets a status of its own and not a broken 200. */
export async function toStream(texts: AsyncGenerator<string>): Promise<ReadableStream<Uint8Array>> {
  let first: IteratorResult<string> | undefined = await texts.next();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = first ?? (await texts.next());
      first = undefined;
      if (done) controller.close();
      else controller.enqueue(Buffer.from(value));
    },
  });
}

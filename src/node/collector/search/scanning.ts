// Answers `q` and facets for a store that has no index of words, by reading the records that may match.
import type { Archive, Count, Page, Search, StoredRecord } from '../stores/store.js';
import { Tally } from './facets.js';
import { lineMatcher } from './match.js';

type Reads = Pick<Archive, 'search' | 'tail' | 'counts'>;

const RECORDS_PER_READ = 2000;

/** Every record that a search finds, a part at a time. */
async function* readAll(
  { search }: Pick<Archive, 'search'>,
  filter: Search,
  { order, after, limit: firstLimit }: Page,
): AsyncGenerator<StoredRecord[]> {
  for (let limit = firstLimit; ; limit = Math.min(4 * limit, RECORDS_PER_READ)) {
    filter.signal?.throwIfAborted();
    const found = await search(filter, { order, after, limit });
    yield found;
    if (found.length < limit) return;
    after = found.at(-1);
  }
}

/** `reads` may use `q` to pass over records, but need not. */
export function withScanning(reads: Reads): Reads & Pick<Archive, 'facets'> {
  async function* matches(
    filter: Search,
    page: Page = { order: 'desc', limit: RECORDS_PER_READ },
  ): AsyncGenerator<StoredRecord> {
    const isMatch = lineMatcher(filter.q);
    for await (const found of readAll(reads, filter, page)) yield* found.filter(({ line }) => isMatch(line));
  }

  return {
    async search(filter, page) {
      if (!filter.q) return reads.search(filter, page);
      const found: StoredRecord[] = [];
      for await (const record of matches(filter, page)) {
        found.push(record);
        if (found.length === page.limit) break;
      }
      return found;
    },

    async tail(filter, page) {
      const isMatch = lineMatcher(filter.q);
      let found = await reads.tail(filter, page);
      while (found?.records.length && !found.records.some(({ line }) => isMatch(line))) {
        filter.signal?.throwIfAborted();
        found = await reads.tail(filter, { ...page, cursor: found.next });
      }
      return found && { ...found, records: found.records.filter(({ line }) => isMatch(line)) };
    },

    async counts(filter, { start, stepMs }) {
      if (!filter.q) return reads.counts(filter, { start, stepMs });
      const counts = new Map<string, Count>();
      for await (const { time, line } of matches(filter)) {
        const step = Math.floor((time - start) / stepMs);
        const { severity } = JSON.parse(line) as Pick<Count, 'severity'>;
        const key = `${step} ${severity}`;
        counts.set(key, { step, severity, count: (counts.get(key)?.count ?? 0) + 1 });
      }
      return [...counts.values()];
    },

    async facets(filter, { field, limit }) {
      const tally = new Tally(field);
      for await (const { line } of matches(filter)) {
        if (tally.isFull) return tally.top(limit, true);
        tally.addLine(line);
      }
      return tally.top(limit, false);
    },
  };
}

/** SQL cannot evaluate `q`. For the queries on error groups, this puts the ids of the errors that match in its place. */
export async function withQueryResolved(
  archive: Pick<Archive, 'search'>,
  { q, ...filter }: Search,
): Promise<Search> {
  if (!q) return filter;
  const ids: string[] = [];
  const errors = readAll(
    archive,
    { ...filter, q, isGrouped: true },
    { order: 'desc', limit: RECORDS_PER_READ },
  );
  for await (const found of errors) ids.push(...found.map(({ id }) => id));
  return { ...filter, ids };
}

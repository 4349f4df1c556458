// Answers `q` and facets for a store that has no index of words, by reading the records that may match.
import type { Count, Page, Search, StoredRecord } from '../stores/records.js';
import type { Archive } from '../stores/store.js';
import { Tally } from './facets.js';
import { lineMatcher } from './match.js';
import { isFullRead, takeRead } from './read-size.js';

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
    if (!isFullRead(found, limit)) return;
    after = found.at(-1);
  }
}

async function* matches(
  reads: Pick<Archive, 'search'>,
  filter: Search,
  page: Page = { order: 'desc', limit: RECORDS_PER_READ },
): AsyncGenerator<StoredRecord> {
  const isMatch = lineMatcher(filter.q);
  for await (const found of readAll(reads, filter, page))
    for (const record of found) if (isMatch(record.line)) yield record;
}

/** Makes a search obey `q`. The given search may leave out records that cannot match it, but need not. */
export function scanningSearch(search: Archive['search']): Archive['search'] {
  return (filter, page) =>
    filter.q ? takeRead(matches({ search }, filter, page), page.limit) : search(filter, page);
}

/** The same for a tail. */
export function scanningTail(tail: Archive['tail']): Archive['tail'] {
  return async (filter, page) => {
    const isMatch = lineMatcher(filter.q);
    for (let { cursor } = page; ;) {
      const found = await tail(filter, { ...page, cursor });
      if (!found?.records.length) return found;
      const records = found.records.filter(({ line }) => isMatch(line));
      if (records.length || found.records.length < page.limit) return { records, next: found.next };
      filter.signal?.throwIfAborted();
      cursor = found.next;
    }
  };
}

export function withScanning(reads: Reads): Reads & Pick<Archive, 'facets'> {
  return {
    search: scanningSearch(reads.search),
    tail: scanningTail(reads.tail),

    async counts(filter, { start, stepMs }) {
      if (!filter.q) return reads.counts(filter, { start, stepMs });
      const counts = new Map<string, Count>();
      for await (const { time, line } of matches(reads, filter)) {
        const step = Math.floor((time - start) / stepMs);
        const { severity } = JSON.parse(line) as Pick<Count, 'severity'>;
        const key = `${step} ${severity}`;
        counts.set(key, { step, severity, count: (counts.get(key)?.count ?? 0) + 1 });
      }
      return [...counts.values()];
    },

    async facets(filter, { field, limit }) {
      const tally = new Tally(field);
      for await (const { line } of matches(reads, filter)) {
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

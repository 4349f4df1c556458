// Searches. Each query here is short, so a slow search cannot hold up a look-up, and ends when its client goes.
import { isFullRead, LONGEST_READ } from '../../search/read-size.js';
import { scanningTail } from '../../search/scanning.js';
import { STORED_COLUMNS, type Search, type StoredRecord } from '../records.js';
import type { Archive } from '../store.js';
import { where } from './conditions.js';
import type { Connection } from './connection.js';
import { readPage } from './read-page.js';
import { findPage } from './search-index/page.js';
import { needsSieving, Selection } from './search-index/selection.js';
import { countOverTime, countValues } from './search-index/totals.js';
import { createSearchQueue } from './search-queue.js';

/** How many values of `seq` one query of a tail goes through. */
const TAIL_STRETCH = 8192;

export function sqliteReads(
  query: Connection['query'],
): Pick<Archive, 'search' | 'tail' | 'counts' | 'facets'> {
  const queued = createSearchQueue(query);
  const select = (filter: Search): Selection => new Selection(queued(filter.signal), filter);

  const tail: Archive['tail'] = async (filter, { cursor, limit }) => {
    if (cursor !== undefined && !/^\d{1,15}$/.test(cursor)) return undefined;
    const [bounds] = await query<{ oldest: number | null; newest: number }>(
      'SELECT (SELECT min(seq) FROM records) AS oldest, seq AS newest FROM sqlite_sequence',
    );
    const end = bounds?.newest ?? 0;
    const records: (StoredRecord & { seq: number })[] = [];
    let after = Math.max(Number(cursor ?? end), (bounds?.oldest ?? Infinity) - 1);
    // A tail that has kept up is a look-up, and one that is far behind is a search.
    const read = end - after > TAIL_STRETCH ? queued(filter.signal) : query;
    for (; after < end && !isFullRead(records, limit); after += TAIL_STRETCH) {
      filter.signal?.throwIfAborted();
      const [sql, values] = where(filter, [
        'seq > ? AND seq <= ?',
        after,
        Math.min(after + TAIL_STRETCH, end),
      ]);
      const found = await read<StoredRecord & { seq: number }>(
        `SELECT seq, ${STORED_COLUMNS} FROM records NOT INDEXED WHERE ${sql} ORDER BY seq LIMIT ?`,
        [...values, limit - records.length],
        LONGEST_READ,
      );
      records.push(...found);
    }
    return { records, next: String(isFullRead(records, limit) ? records.at(-1)!.seq : end) };
  };

  return {
    search: (filter, page) =>
      needsSieving(filter) ? findPage(queued(filter.signal), filter, page) : readPage(query, filter, page),
    tail: scanningTail(tail),
    counts: (filter, steps) => countOverTime(select(filter), steps),
    facets: (filter, top) => countValues(select(filter), top),
  };
}

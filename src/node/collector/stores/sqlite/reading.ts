// Searches. Each query here is short, so a slow search cannot hold up a look-up, and ends when its client goes.
import { scanningTail } from '../../search/scanning.js';
import type { Archive, StoredRecord } from '../store.js';
import { where } from './conditions.js';
import type { Connection } from './connection.js';
import { readPage, STORED } from './read-page.js';
import { findPage } from './search-index/page.js';
import { needsSieving, Selection } from './search-index/select.js';
import { countOverTime, countValues } from './search-index/totals.js';

/** How many values of `seq` one query of a tail goes through. */
const TAIL_STRETCH = 8192;

export function sqliteReads(
  query: Connection['query'],
): Pick<Archive, 'search' | 'tail' | 'counts' | 'facets'> {
  const tail: Archive['tail'] = async (filter, { cursor, limit }) => {
    if (cursor !== undefined && !/^\d{1,15}$/.test(cursor)) return undefined;
    const [bounds] = await query<{ oldest: number | null; newest: number }>(
      'SELECT (SELECT min(seq) FROM records) AS oldest, seq AS newest FROM sqlite_sequence',
    );
    const end = bounds?.newest ?? 0;
    const records: (StoredRecord & { seq: number })[] = [];
    let after = Math.max(Number(cursor ?? end), (bounds?.oldest ?? Infinity) - 1);
    for (; after < end && records.length < limit; after += TAIL_STRETCH) {
      filter.signal?.throwIfAborted();
      const [sql, values] = where(filter, [
        'seq > ? AND seq <= ?',
        after,
        Math.min(after + TAIL_STRETCH, end),
      ]);
      const found = await query<StoredRecord & { seq: number }>(
        `SELECT seq, ${STORED} FROM records NOT INDEXED WHERE ${sql} ORDER BY seq LIMIT ?`,
        [...values, limit - records.length],
      );
      records.push(...found);
    }
    return { records, next: String(records[limit - 1]?.seq ?? end) };
  };

  return {
    search: (filter, page) =>
      needsSieving(filter) ? findPage(query, filter, page) : readPage(query, filter, page),
    tail: scanningTail(tail),
    counts: (filter, steps) => countOverTime(new Selection(query, filter), steps),
    facets: (filter, top) => countValues(new Selection(query, filter), top),
  };
}

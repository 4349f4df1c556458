import { LONGEST_READ } from '../../search/read-size.js';
import type { Page, Search, StoredRecord } from '../store.js';
import { amongSeqs, where, whereAfter } from './conditions.js';
import type { Connection } from './connection.js';

export const STORED = 'id, time, receivedAt, skewMs, fingerprint, line';

/** One page in one query: straight from the SQL index that suits the filter, or from among the given records. */
export function readPage(
  query: Connection['query'],
  filter: Search,
  { order, limit, after }: Page,
  seqs?: number[],
): Promise<StoredRecord[]> {
  const further = seqs ? [amongSeqs(seqs)] : [];
  const [sql, values] = after ? whereAfter(filter, after, order, ...further) : where(filter, ...further);
  const direction = order === 'asc' ? 'ASC' : 'DESC';
  return query(
    `SELECT ${STORED} FROM records ${seqs ? 'NOT INDEXED' : ''} WHERE ${sql}
     ORDER BY time ${direction}, id ${direction} LIMIT ?`,
    [...values, limit],
    LONGEST_READ,
  );
}

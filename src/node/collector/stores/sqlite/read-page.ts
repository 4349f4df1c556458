import { LONGEST_READ } from '../../search/read-size.js';
import { STORED_COLUMNS, type Page, type Search, type StoredRecord } from '../records.js';
import { among, where, whereAfter } from './conditions.js';
import type { Connection } from './connection.js';

/** One page in one query: straight from the SQL index that suits the filter, or from among the given records. */
export function readPage(
  query: Connection['query'],
  filter: Search,
  { order, limit, after }: Page,
  seqs?: number[],
): Promise<StoredRecord[]> {
  const further = seqs ? [among('seq', seqs)] : [];
  const [sql, values] = after ? whereAfter(filter, after, order, ...further) : where(filter, ...further);
  const direction = order === 'asc' ? 'ASC' : 'DESC';
  return query(
    `SELECT ${STORED_COLUMNS} FROM records ${seqs ? 'NOT INDEXED' : ''} WHERE ${sql}
     ORDER BY time ${direction}, id ${direction} LIMIT ?`,
    [...values, limit],
    LONGEST_READ,
  );
}

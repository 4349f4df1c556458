// Two collectors may insert one record at the same moment, and ClickHouse merges the copies when it likes.
// So every read drops them itself: with FINAL where it adds up, and otherwise in ways that can stop early.
import { isFullRead } from '../../search/read-size.js';
import { STORED_COLUMNS, type Count, type RecordKey, type StoredRecord } from '../records.js';
import type { Archive } from '../store.js';
import type { Connection } from './connection.js';
import { firstCopies } from './copies.js';
import { RECORDS } from './schema.js';
import { allOf, literal, matching } from './sql.js';

/** How far a tail stays behind, so that it does not pass rows that are still on their way into the table. */
const SETTLING_MICROSECONDS = 3_000_000;
/** Sorts after every ULID. */
const LAST_ID = 'Z';

export function clickHouseReads(
  { query, search: read }: Pick<Connection, 'query' | 'search'>,
  clock: () => number,
): Pick<Archive, 'search' | 'tail' | 'counts'> {
  async function records<Found extends StoredRecord>(sql: string, signal?: AbortSignal): Promise<Found[]> {
    return (await read<Found>(sql, signal)).map((found) => ({
      ...found,
      fingerprint: found.fingerprint || null,
    }));
  }

  const search: Archive['search'] = async (filter, { order, limit, after }) => {
    const [direction, comparison] = order === 'asc' ? ['ASC', '>'] : ['DESC', '<'];
    const found = await records(
      `SELECT ${STORED_COLUMNS} FROM ${RECORDS}
       WHERE ${allOf(matching(filter), after && beyond('time', comparison, after.time, after.id))}
       ORDER BY time ${direction}, id ${direction} LIMIT ${Number(limit)}`,
      filter.signal,
    );
    const page = found.filter(isNoCopy);
    if (!isFullRead(found, limit) || isFullRead(page, limit)) return page;
    return [...page, ...(await search(filter, { order, limit: limit - page.length, after: page.at(-1) }))];
  };

  return {
    search,

    async tail(filter, { cursor, limit }) {
      if (cursor === undefined) return { records: [], next: `${clock()}-${LAST_ID}` };
      const [, since, id] = /^(\d{1,16})-(\w{1,26})$/.exec(cursor) ?? [];
      if (!id) return undefined;
      const settled = clock() - SETTLING_MICROSECONDS;
      if (settled <= Number(since)) return { records: [], next: cursor };

      const found = await records<StoredRecord & { storedAt: number }>(
        `SELECT ${STORED_COLUMNS}, storedAt FROM ${RECORDS}
         WHERE ${allOf(matching(filter), beyond('storedAt', '>', Number(since), id), `storedAt <= ${settled}`)}
         ORDER BY storedAt, id LIMIT ${Number(limit)}`,
        filter.signal,
      );
      const first = await firstCopies({ query }, found);
      const last = isFullRead(found, limit) ? found.at(-1)! : { storedAt: settled, id: LAST_ID };
      return {
        records: found.filter(({ id, storedAt }) => first.get(id) === storedAt).filter(isNoCopy),
        next: `${last.storedAt}-${last.id}`,
      };
    },

    counts: (filter, { start, stepMs }) =>
      read<Count>(
        `SELECT intDiv(time - ${Number(start)}, ${Number(stepMs)}) AS step, severity, count() AS count
         FROM ${RECORDS} FINAL WHERE ${matching(filter)} GROUP BY step, severity`,
        filter.signal,
      ),
  };
}

/** Spelled out, because an index is not searched for a comparison of pairs. */
const beyond = (column: string, comparison: string, value: number, id: string): string =>
  `${column} ${comparison}= ${Number(value)} AND (${column} != ${Number(value)} OR id ${comparison} ${literal(id)})`;

/** For sorted rows. With `LIMIT BY` instead, an older server's shards cut a page short before dropping copies. */
const isNoCopy = ({ time, id }: RecordKey, index: number, all: RecordKey[]): boolean =>
  id !== all[index - 1]?.id || time !== all[index - 1]?.time;

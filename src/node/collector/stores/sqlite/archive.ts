import type { Archive, Count, Group, StoredRecord } from '../store.js';
import { where, whereAfter } from './conditions.js';
import type { Connection } from './connection.js';
import { sqliteSourceMaps } from './source-maps.js';
import { BUSY_TIMEOUT_MS } from './thread.js';

const STORED = 'id, time, receivedAt, skewMs, fingerprint, line';
/** Few enough that a batch which waits behind them is hardly delayed. */
const ROWS_PER_DELETE = 1000;
const READER_WAIT_MS = 200;

/** `query` reads on another connection than the writer's. */
export function sqliteArchive(
  query: Connection['query'],
  writer: Pick<Connection, 'query' | 'write'>,
): Omit<Archive, 'facets'> {
  const search: Archive['search'] = (filter, { order, limit, after }) => {
    const [sql, values] = after ? whereAfter(filter, after, order) : where(filter);
    const direction = order === 'asc' ? 'ASC' : 'DESC';
    return query(
      `SELECT ${STORED} FROM records WHERE ${sql} ORDER BY time ${direction}, id ${direction} LIMIT ?`,
      [...values, limit],
    );
  };

  /** The write-ahead log holds copies of what was erased. Waiting for a slow reader would stall ingest, so the wait is short. */
  const truncateWriteAheadLog = (): Promise<unknown> =>
    Promise.all(
      [
        `busy_timeout = ${READER_WAIT_MS}`,
        'wal_checkpoint(TRUNCATE)',
        `busy_timeout = ${BUSY_TIMEOUT_MS}`,
      ].map((pragma) => writer.query(`PRAGMA ${pragma}`)),
    );

  return {
    search,
    sourceMaps: sqliteSourceMaps(query, writer.write),

    async tail(filter, { cursor, limit }) {
      if (cursor !== undefined && !/^\d{1,15}$/.test(cursor)) return undefined;
      const [newest] = await query<{ seq: number }>('SELECT seq FROM sqlite_sequence');
      const end = newest?.seq ?? 0;
      const [sql, values] = where(filter, ['seq > ? AND seq <= ?', Number(cursor ?? end), end]);
      const found = await query<StoredRecord & { seq: number }>(
        `SELECT seq, ${STORED} FROM records NOT INDEXED WHERE ${sql} ORDER BY seq LIMIT ?`,
        [...values, limit],
      );
      return { records: found, next: String(found[limit - 1]?.seq ?? end) };
    },

    counts(filter, { start, stepMs }) {
      const [sql, values] = where(filter);
      return query<Count>(
        `SELECT CAST((time - ?) / ? AS INTEGER) AS step, severity, count(*) AS count
         FROM records WHERE ${sql} GROUP BY step, severity`,
        [start, stepMs, ...values],
      );
    },

    async groups(filter, { sort, limit }) {
      const [sql, values] = where(filter, ['fingerprint IS NOT NULL']);
      const totals = await query<Omit<Group, 'latest'>>(
        `SELECT fingerprint, count(*) + total(folded) AS count, count(DISTINCT userId) AS users,
                min(time) AS firstSeen, max(time) AS lastSeen
         FROM records LEFT JOIN (
           SELECT repeatOf AS repeated, total(repeats) AS folded
           FROM records WHERE repeatOf IS NOT NULL GROUP BY repeatOf
         ) ON repeated = id
         WHERE ${sql} GROUP BY fingerprint
         ORDER BY ${sort === 'count' ? 'count' : 'lastSeen'} DESC, fingerprint LIMIT ?`,
        [...values, limit],
      );
      const groups: Group[] = [];
      for (const total of totals) {
        const { fingerprint, lastSeen } = total;
        const lastMoment = { ...filter, fingerprint, from: lastSeen, to: lastSeen + 1 };
        const [latest] = await search(lastMoment, { order: 'desc', limit: 1 });
        // It may have been deleted in between.
        if (latest) groups.push({ ...total, latest });
      }
      return groups;
    },

    async erase(userId) {
      let erased = 0;
      for (let step = ROWS_PER_DELETE; step === ROWS_PER_DELETE; erased += step)
        step = await writer.write(
          `DELETE FROM records WHERE seq IN (SELECT seq FROM records WHERE userId = ? LIMIT ${ROWS_PER_DELETE})`,
          [[userId]],
        );
      if (erased) await truncateWriteAheadLog();
      return erased;
    },

    async prune({ receivedBefore, bytes }) {
      // Source maps have a bound of their own, and must not crowd out the records.
      const [size] = await writer.query<{ used: number }>(
        `SELECT (page_count - freelist_count) * page_size - (SELECT total(octet_length(map)) FROM sourceMaps) AS used
         FROM pragma_page_count, pragma_freelist_count, pragma_page_size`,
      );
      // Among the earliest rows, this deletes those that are too old, and enough to make up the excess in size.
      // With its columns and indexes, a row takes about twice its line.
      return writer.write(
        `DELETE FROM records WHERE seq IN (
           SELECT seq FROM (
             SELECT seq, receivedAt, sum(bytes) OVER (ORDER BY seq) - bytes AS freed
             FROM (SELECT seq, receivedAt, 2 * octet_length(line) AS bytes FROM records ORDER BY seq LIMIT ${ROWS_PER_DELETE})
           ) WHERE receivedAt < ? OR freed < ?)`,
        [[receivedBefore, Math.max(0, size!.used - bytes)]],
      );
    },
  };
}

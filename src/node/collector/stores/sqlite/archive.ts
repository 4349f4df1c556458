import type { Archive, Count, Group, StoredRecord } from '../store.js';
import { where, whereAfter } from './conditions.js';
import type { Connection } from './connection.js';
import { sqliteDeleting } from './deleting.js';
import { sqliteSourceMaps } from './source-maps.js';
import type { Writer } from './writer.js';

const STORED = 'id, time, receivedAt, skewMs, fingerprint, line';

/** `query` reads on another connection than the writer's. */
export function sqliteArchive(query: Connection['query'], writer: Writer): Omit<Archive, 'facets'> {
  const search: Archive['search'] = (filter, { order, limit, after }) => {
    const [sql, values] = after ? whereAfter(filter, after, order) : where(filter);
    const direction = order === 'asc' ? 'ASC' : 'DESC';
    return query(
      `SELECT ${STORED} FROM records WHERE ${sql} ORDER BY time ${direction}, id ${direction} LIMIT ?`,
      [...values, limit],
    );
  };

  return {
    search,
    ...sqliteDeleting(query, writer),
    sourceMaps: sqliteSourceMaps(query, writer),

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
  };
}

import type { Archive, Group } from '../store.js';
import { where } from './conditions.js';
import type { Connection } from './connection.js';
import { sqliteDeleting } from './deleting.js';
import { sqliteReads } from './reading.js';
import { sqliteSourceMaps } from './source-maps.js';
import type { Writer } from './writer.js';

/** `query` reads on another connection than the writer's. */
export function sqliteArchive(query: Connection['query'], writer: Writer): Archive {
  const reads = sqliteReads(query);

  return {
    ...reads,
    ...sqliteDeleting(query, writer),
    sourceMaps: sqliteSourceMaps(query, writer),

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
        const [latest] = await reads.search(lastMoment, { order: 'desc', limit: 1 });
        // It may have been deleted in between.
        if (latest) groups.push({ ...total, latest });
      }
      return groups;
    },
  };
}

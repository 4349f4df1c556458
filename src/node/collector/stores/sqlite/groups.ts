import { OLDEST_LIVE_MS, type GroupStore, type Sighting, type Unread } from '../group-store.js';
import { STORED_COLUMNS } from '../records.js';
import { among, where, type Condition } from './conditions.js';
import type { Connection } from './connection.js';
import { sqliteGroupCounts } from './group-counts.js';
import { COUNT_ERRORS, READ_THROUGH } from './group-schema.js';

/** Few enough that a batch which waits behind their counting is hardly delayed. */
const RECORDS_PER_READ = 5000;
/** Multiplied by this prime, and cut to 32 bits, a run of numbers is spread evenly. */
const SPREADING_PRIME = 2_654_435_761;

const PUT_FACT = `INSERT INTO groupFacts VALUES (?, ?, ?, ?, ?)
  ON CONFLICT DO UPDATE SET version = excluded.version, value = excluded.value WHERE excluded.version > version`;

const STRETCH = 'FROM records NOT INDEXED WHERE seq BETWEEN ? AND ?';
const HAPPENED_AT = 'min(time + ifnull(skewMs, 0), receivedAt)';

const SIGHTINGS = `
  SELECT fingerprint, appName, appVersion, min(time) AS firstSeen, max(time) AS lastSeen, min(firstId) AS firstId,
         max(${HAPPENED_AT}) AS happenedAt,
         max(iif(skewMs IS NOT NULL OR time > receivedAt - ${OLDEST_LIVE_MS}, receivedAt, 0)) AS liveAt
  FROM (
    SELECT fingerprint, appName, appVersion, time, skewMs, receivedAt,
           first_value(id) OVER (PARTITION BY fingerprint, appVersion ORDER BY time) AS firstId
    ${STRETCH} AND fingerprint IS NOT NULL
  ) GROUP BY fingerprint, appVersion`;

const RELEASES = `SELECT appName, appVersion, min(${HAPPENED_AT}) AS began ${STRETCH} GROUP BY appName, appVersion`;

export function sqliteGroups({ query, transact }: Pick<Connection, 'query' | 'transact'>): GroupStore {
  return {
    ...sqliteGroupCounts(query),

    async putFacts(facts) {
      const valueLists = facts.map(({ kind, subject, detail, version, value }) => [
        kind,
        subject,
        detail,
        version,
        value,
      ]);
      await transact([{ sql: PUT_FACT, valueLists }]);
    },

    facts({ kinds, subjects, version }) {
      const conditions: Condition[] = [among('kind', kinds)];
      if (subjects) conditions.push(among('subject', subjects));
      if (version !== undefined) conditions.push(['version = ?', version]);
      const [sql, values] = where({}, ...conditions);
      return query(`SELECT * FROM groupFacts WHERE ${sql}`, values);
    },

    async forget(subjects) {
      const [sql, json] = among('subject', subjects);
      await transact([{ sql: `DELETE FROM groupFacts WHERE ${sql}`, valueLists: [[json]] }]);
    },

    async unread() {
      const [found] = await query<{ first: number | null; last: number }>(
        `SELECT (SELECT min(seq) FROM records WHERE seq > ${READ_THROUGH}) AS first,
                (SELECT max(seq) FROM records) AS last`,
      );
      const { first, last } = found!;
      if (first === null) return undefined;
      const through = Math.min(last, first + RECORDS_PER_READ);
      return {
        sightings: await query<Sighting>(SIGHTINGS, [first, through]),
        releases: await query<Unread['releases'][number]>(RELEASES, [first, through]),
        hasMore: through < last,
        async markRead() {
          await transact(COUNT_ERRORS.map((sql) => ({ sql, valueLists: [[through]] })));
        },
      };
    },

    records(keys) {
      const [sql, values] = where({ ids: keys.map(({ id }) => id) });
      return query(`SELECT ${STORED_COLUMNS} FROM records WHERE ${sql}`, values);
    },

    latest({ fingerprints, ...filter }) {
      const [sql, values] = where(filter, ['fingerprint = wanted.value']);
      return query(
        `SELECT ${STORED_COLUMNS} FROM records WHERE seq IN (
           SELECT (SELECT seq FROM records INDEXED BY byGroup WHERE ${sql} ORDER BY time DESC, id DESC LIMIT 1)
           FROM json_each(?) AS wanted)`,
        [...values, JSON.stringify(fingerprints)],
      );
    },

    sample(filter, limit) {
      const [sql, values] = where(filter);
      return query(
        `SELECT time, id FROM records WHERE ${sql} ORDER BY seq * ${SPREADING_PRIME} % ${2 ** 32} LIMIT ?`,
        [...values, limit],
      );
    },
  };
}

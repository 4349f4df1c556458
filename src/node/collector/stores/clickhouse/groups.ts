import type { GroupStore } from '../group-store.js';
import { STORED_COLUMNS, type RecordKey, type Search, type StoredRecord } from '../records.js';
import type { Connection } from './connection.js';
import { deleteRows } from './deleting.js';
import { clickHouseFacts, SUBJECTS_PER_QUERY } from './group-facts.js';
import { GROUP_FACTS, RECORDS } from './schema.js';
import { amongKeys, matching, word } from './sql.js';
import { clickHouseUnread } from './unread.js';

/** Copies of a record are dropped by their key, which costs less than FINAL does for the few that are errors. */
const errorsOf = (filter: Search, columns: string): string =>
  `SELECT DISTINCT ${columns} FROM ${RECORDS} WHERE ${matching({ ...filter, isGrouped: true })}`;

/** Repeats may follow the end of the range, but do not come before the error that they repeat. */
const withRepeats = (filter: Search): string =>
  `(${errorsOf(filter, 'fingerprint, time, id')}) AS errors ANY LEFT JOIN (
     SELECT repeatOf AS id, sum(repeats) AS folded FROM (
       SELECT repeatOf, repeats FROM ${RECORDS}
       WHERE repeatOf != '' AND ${matching({ from: filter.from })} LIMIT 1 BY time, id
     ) GROUP BY repeatOf
   ) AS folds USING id`;

export function clickHouseGroups(
  tables: Pick<Connection, 'query' | 'insert' | 'command'>,
  clock: () => number,
): GroupStore {
  const { query } = tables;

  async function records(keys: RecordKey[]): Promise<StoredRecord[]> {
    if (!keys.length) return [];
    const found = await query<StoredRecord>(
      `SELECT ${STORED_COLUMNS} FROM ${RECORDS} WHERE ${amongKeys(keys)}`,
    );
    return [...new Map(found.map((record) => [record.id, record])).values()];
  }

  return {
    ...clickHouseFacts(tables),
    unread: clickHouseUnread(tables, clock),
    records,

    async forget(subjects) {
      for (let start = 0; start < subjects.length; start += SUBJECTS_PER_QUERY) {
        const some = subjects.slice(start, start + SUBJECTS_PER_QUERY);
        await deleteRows(tables, GROUP_FACTS, `subject IN (${some.map(word)})`);
      }
    },

    totals: (filter) =>
      query(
        `SELECT fingerprint, count() + sum(folded) AS count, min(time) AS firstSeen, max(time) AS lastSeen
         FROM ${withRepeats(filter)} GROUP BY fingerprint`,
      ),

    trends: (filter, { start, stepMs }) =>
      query(
        `SELECT fingerprint, intDiv(time - ${Number(start)}, ${Number(stepMs)}) AS step, count() + sum(folded) AS count
         FROM ${withRepeats(filter)} GROUP BY fingerprint, step`,
      ),

    async users(filter, lists) {
      const fingerprints = lists.flat();
      const places = lists.flatMap((list, place) => list.map(() => place));
      const found = await query<{ place: number; users: number }>(
        `SELECT arrayElement([${places}], indexOf([${fingerprints.map(word)}], fingerprint)) AS place,
                uniqExact(userId) AS users
         FROM ${RECORDS} WHERE userId != '' AND ${matching({ ...filter, fingerprints })} GROUP BY place`,
      );
      return lists.map((_, index) => found.find(({ place }) => place === index)?.users ?? 0);
    },

    async latest(filter) {
      const found = await query<{ lastSeen: number; latestId: string }>(
        `SELECT max(time) AS lastSeen, argMax(id, (time, id)) AS latestId
         FROM ${RECORDS} WHERE ${matching(filter)} GROUP BY fingerprint`,
      );
      return records(found.map(({ lastSeen, latestId }) => ({ time: lastSeen, id: latestId })));
    },

    sample: (filter, limit) =>
      query(
        `SELECT time, id FROM (${errorsOf(filter, 'time, id')}) ORDER BY cityHash64(id) LIMIT ${Number(limit)}`,
      ),
  };
}

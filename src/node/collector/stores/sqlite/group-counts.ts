// Adds up errors: from the counts by day and hour where the filter allows it, and otherwise from the records.
import type { GroupStore } from '../group-store.js';
import type { Search } from '../records.js';
import { where, type Condition } from './conditions.js';
import type { Connection, Value } from './connection.js';
import { DAY_MS, HOUR_MS, READ_THROUGH, SPANS_MS } from './group-schema.js';

type Select = [sql: string, values: Value[]];

/** What the counts can be searched by. A fingerprint is of one app, so `appName` holds for its users too. */
const COUNTED_BY = ['from', 'to', 'appName', 'appVersion', 'fingerprints', 'signal'];
/** While counting is further behind than this, as it is during a migration, the records are read instead. */
const MOST_LAG_MS = 2000;
/** Stands for an open end of a range. It is a whole number of days, and beyond any record's time. */
const FOREVER = DAY_MS * 10_000_000;

const roundDown = (time: number, spanMs: number): number => Math.floor(time / spanMs) * spanMs;
const roundUp = (time: number, spanMs: number): number => Math.ceil(time / spanMs) * spanMs;

function fromRecords(filter: Search, ...further: Condition[]): Select {
  const [sql, values] = where({ ...filter, isGrouped: true }, ...further);
  const repeats = 'SELECT total(repeats) FROM records AS folded WHERE folded.repeatOf = records.id';
  return [
    `SELECT fingerprint, time AS firstSeen, time AS lastSeen, 1 + (${repeats}) AS count FROM records WHERE ${sql}`,
    values,
  ];
}

/** Covers a range with whole days, what is left with whole hours, and the rest with records. */
function fromCounts(filter: Search, from: number, to: number, [spanMs, ...shorter]: number[]): Select[] {
  if (from >= to) return [];
  if (!spanMs) {
    // Naming the fingerprints lets SQLite go by their index, and so pass over the records that are no errors.
    const ofThoseHours = `fingerprint IN (
      SELECT fingerprint FROM errorCounts WHERE spanMs = ${HOUR_MS} AND start >= ? AND start < ?)`;
    const part = { ...filter, from, to };
    return [fromRecords(part, filter.fingerprints ? ['true'] : [ofThoseHours, roundDown(from, HOUR_MS), to])];
  }
  const [start, end] = [roundUp(from, spanMs), roundDown(to, spanMs)];
  if (start >= end) return fromCounts(filter, from, to, shorter);
  const { appName, appVersion, fingerprints } = filter;
  const isWithin = `spanMs = ${spanMs} AND start >= ? AND start < ?`;
  const [sql, values] = where({ appName, appVersion, fingerprints }, [isWithin, start, end]);
  return [
    ...fromCounts(filter, from, start, shorter),
    [`SELECT fingerprint, firstSeen, lastSeen, count FROM errorCounts WHERE ${sql}`, values],
    ...fromCounts(filter, end, to, shorter),
  ];
}

/** A user who came back after the range may or may not have been in it, which only the records can tell. */
const CAME_BACK_SINCE = `lastSeen >= range.until AND EXISTS (
  SELECT 1 FROM records INDEXED BY byUser WHERE records.userId = errorUsers.userId
  AND time >= range.since AND time < range.until AND records.fingerprint = errorUsers.fingerprint)`;

const usersWhere = (condition: string): string =>
  `(SELECT count(*) FROM errorUsers WHERE fingerprint = list.value ->> 0 AND ${condition})`;
const ofList = (condition: string): string =>
  `SELECT userId FROM errorUsers WHERE fingerprint IN (SELECT value FROM json_each(list.value)) AND ${condition}`;

/** One fingerprint's users add up by the day of their last visit. Those of several must be told apart. */
const COUNTED_USERS = `
  SELECT CASE json_array_length(list.value) WHEN 1 THEN
    (SELECT total(users) FROM errorUserDays
     WHERE fingerprint = list.value ->> 0 AND start >= range.firstDay AND start < range.lastDay)
    + ${usersWhere('lastSeen >= range.since AND lastSeen < range.firstDay')}
    + ${usersWhere('lastSeen >= range.lastDay AND lastSeen < range.until')}
    + ${usersWhere(CAME_BACK_SINCE)}
  ELSE (
    SELECT count(*) FROM (
      ${ofList('lastSeen >= range.since AND lastSeen < range.until')} UNION ${ofList(CAME_BACK_SINCE)})
  ) END AS users
  FROM (SELECT ? AS since, ? AS firstDay, ? AS lastDay, ? AS until) AS range, json_each(?) AS list`;

export function sqliteGroupCounts(
  query: Connection['query'],
): Pick<GroupStore, 'totals' | 'trends' | 'users'> {
  async function isCounted(filter: Search): Promise<boolean> {
    if (Object.entries(filter).some(([name, value]) => value !== undefined && !COUNTED_BY.includes(name)))
      return false;
    const [waiting] = await query<{ receivedAt: number }>(
      `SELECT receivedAt FROM records WHERE seq > ${READ_THROUGH} ORDER BY seq LIMIT 1`,
    );
    return !waiting || Date.now() - waiting.receivedAt < MOST_LAG_MS;
  }

  /** Rows like those of `errorCounts`. No row stands for errors on both sides of a span's end. */
  async function errors(filter: Search, spansMs: number[]): Promise<Select> {
    const { from = -FOREVER, to = FOREVER } = filter;
    if (from >= to || !spansMs.length || !(await isCounted(filter))) return fromRecords(filter);
    const selects = fromCounts(filter, from, to, spansMs);
    return [selects.map(([sql]) => sql).join(' UNION ALL '), selects.flatMap(([, values]) => values)];
  }

  function countedUsers({ from = -FOREVER, to = FOREVER }: Search, lists: string[][]): Select {
    const firstDay = Math.min(roundUp(from, DAY_MS), to);
    const lastDay = Math.max(roundDown(to, DAY_MS), firstDay);
    return [COUNTED_USERS, [from, firstDay, lastDay, to, JSON.stringify(lists)]];
  }

  function usersInRecords(filter: Search, lists: string[][]): Select {
    const [sql, values] = where(filter, ['fingerprint IN (SELECT value FROM json_each(list.value))']);
    return [
      `SELECT (SELECT count(DISTINCT userId) FROM records WHERE ${sql}) AS users FROM json_each(?) AS list`,
      [...values, JSON.stringify(lists)],
    ];
  }

  return {
    async totals(filter) {
      const [sql, values] = await errors(filter, SPANS_MS);
      return query(
        `SELECT fingerprint, sum(count) AS count, min(firstSeen) AS firstSeen, max(lastSeen) AS lastSeen
         FROM (${sql}) GROUP BY fingerprint`,
        values,
      );
    },

    async trends(filter, { start, stepMs }) {
      const fitting = SPANS_MS.filter((spanMs) => stepMs % spanMs === 0 && start % spanMs === 0);
      const [sql, values] = await errors(filter, fitting);
      return query(
        `SELECT fingerprint, CAST((lastSeen - ?) / ? AS INTEGER) AS step, sum(count) AS count
         FROM (${sql}) GROUP BY fingerprint, step`,
        [start, stepMs, ...values],
      );
    },

    async users(filter, lists) {
      const canUseCounts = filter.appVersion === undefined && (await isCounted(filter));
      const found = await query<{ users: number }>(
        ...(canUseCounts ? countedUsers : usersInRecords)(filter, lists),
      );
      return found.map(({ users }) => users);
    },
  };
}

// Dropping a day costs nothing, and deleting rows rewrites every part that holds one.
import { setTimeout as pause } from 'node:timers/promises';
import { warnOnce } from '../../../../shared/guards/diagnostics.js';
import { Refusal } from '../../routes/refusal.js';
import type { Archive } from '../store.js';
import type { Connection } from './connection.js';
import { DAY_MICROSECONDS, RECORDS } from './schema.js';
import { equalTo } from './sql.js';
import { storageOf } from './storage.js';

const POLL_MS = 200;
const DELETE_TIMEOUT_MS = 60_000;
/** A day with more rows is too costly to rewrite, and waits until all of it is due. */
const MOST_ROWS_TO_TRIM = 1_000_000;
const DROP_LIMIT = 'max_partition_size_to_drop';
const OVER_DROP_LIMIT = /was not dropped/;

type Commands = Pick<Connection, 'query' | 'command'>;

async function countRows({ query }: Commands, source: string, condition: string): Promise<number> {
  const [found] = await query<{ rows: number }>(`SELECT count() AS rows FROM ${source} WHERE ${condition}`);
  return found?.rows ?? 0;
}

/** Resolves once no read finds the rows, and says how many there were. */
export async function deleteRows(connection: Commands, table: string, condition: string): Promise<number> {
  const rows = await countRows(connection, `${table} FINAL`, condition);
  if (!rows) return 0;
  const { alterable } = await storageOf(connection, table);
  await connection.command(`ALTER TABLE ${alterable} DELETE WHERE ${condition}`);
  const deadline = performance.now() + DELETE_TIMEOUT_MS;
  for (let waitMs = POLL_MS; await countRows(connection, table, condition); waitMs *= 1.5) {
    if (performance.now() > deadline)
      throw new Refusal(503, 'ClickHouse is still deleting, and will finish by itself; ask again later');
    await pause(waitMs);
  }
  return rows;
}

/** Records that arrive meanwhile are left, or the wait for none to remain might never end. */
export async function erase(connection: Commands, userId: string): Promise<number> {
  const isTheirs = equalTo({ userId });
  const [found] = await connection.query<{ last: number }>(
    `SELECT max(storedAt) AS last FROM ${RECORDS} WHERE ${isTheirs}`,
  );
  return deleteRows(connection, RECORDS, `${isTheirs} AND storedAt <= ${found?.last ?? 0}`);
}

/** Unless it is told otherwise, ClickHouse refuses to drop a partition of more than 50 GB. */
async function dropDay(connection: Commands, alterable: string, day: number): Promise<void> {
  const canLiftLimit = await countRows(connection, 'system.settings', `name = '${DROP_LIMIT}'`);
  const settings = canLiftLimit ? ` SETTINGS ${DROP_LIMIT} = 0` : '';
  try {
    await connection.command(`ALTER TABLE ${alterable} DROP PARTITION ${day}${settings}`);
  } catch (error) {
    if (!OVER_DROP_LIMIT.test((error as Error).message)) throw error;
    // On an older server, only the configuration can lift the limit. Deleting the rows has none.
    await deleteRows(connection, RECORDS, `intDiv(storedAt, ${DAY_MICROSECONDS}) = ${day}`);
  }
}

/** Works on the earliest day, in a way that any number of collectors may do at once. */
export async function prune(
  connection: Commands,
  { receivedBefore, bytes, onEviction }: Parameters<Archive['prune']>[0],
): Promise<number> {
  const { alterable, parts } = await storageOf(connection, RECORDS);
  const days = await connection.query<{ day: number; dayRows: number; dayBytes: number }>(
    `SELECT toUInt32(partition) AS day, sum(rows) AS dayRows, sum(bytes_on_disk) AS dayBytes
     FROM ${parts} AND rows > 0 GROUP BY day ORDER BY day`,
  );
  if (!days[0]) return 0;
  const { day, dayRows } = days[0];
  const [start, end] = [day * DAY_MICROSECONDS, (day + 1) * DAY_MICROSECONDS];
  const cutoff = receivedBefore * 1000;
  const isTooLarge = days.reduce((sum, { dayBytes }) => sum + dayBytes, 0) > bytes;

  if (end <= cutoff || (isTooLarge && days.length > 1)) {
    await dropDay(connection, alterable, day);
    if (end > cutoff) onEviction?.();
    return dayRows;
  }
  if (isTooLarge) warnOnce('the latest day alone is over the size to retain; it is kept until the next');
  if (start >= cutoff || dayRows > MOST_ROWS_TO_TRIM) return 0;

  // Waiting until half are due bounds a day's rewrites to about twenty.
  const isDue = `storedAt < ${end} AND receivedAt < ${Number(receivedBefore)}`;
  const due = await countRows(connection, RECORDS, isDue);
  return due * 2 >= dayRows ? deleteRows(connection, RECORDS, isDue) : 0;
}

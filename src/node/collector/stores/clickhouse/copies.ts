import type { RecordKey } from '../records.js';
import type { Connection } from './connection.js';
import { RECORDS } from './schema.js';
import { amongKeys } from './sql.js';

/** Keeps a query under ClickHouse's default limit of 256 KiB. */
const KEYS_PER_QUERY = 4000;

/** For each of these records that is in the table: its id, and the `storedAt` of its earliest copy. */
export async function firstCopies(
  { query }: Pick<Connection, 'query'>,
  keys: RecordKey[],
): Promise<Map<string, number>> {
  const copies = new Map<string, number>();
  for (let start = 0; start < keys.length; start += KEYS_PER_QUERY) {
    const found = await query<{ id: string; first: number }>(
      `SELECT id, min(storedAt) AS first FROM ${RECORDS}
       WHERE ${amongKeys(keys.slice(start, start + KEYS_PER_QUERY))} GROUP BY id`,
    );
    for (const { id, first } of found) copies.set(id, first);
  }
  return copies;
}

// Searches an older emlog's file without upgrading it, so that the older emlog can still open it.
import { resolve } from 'node:path';
import type { Store } from '../store.js';
import { sqliteArchive } from './archive.js';
import { connect, type Connection } from './connection.js';
import { findDriver } from './driver.js';
import { APPLICATION_ID, MIGRATIONS } from './schema.js';

/**
 * Every version has the tables of the first migration. The later tables hold only what can be worked out again, so
 * they are made as temporary ones, which hide any of the same name in the file and go when the connection closes.
 */
const TEMPORARY_TABLES = MIGRATIONS.slice(1)
  .flat()
  .filter((sql) => /^(CREATE TABLE|INSERT)/.test(sql))
  .map((sql) => sql.replace('CREATE TABLE', 'CREATE TEMP TABLE'));

const refuse = (): Promise<never> => Promise.reject(new Error('the store is open only for searching'));

/** Undefined unless the file is an older emlog's. Whatever else it is, the usual store opens it or says why not. */
export async function openOlderStore(path: string): Promise<Store | undefined> {
  const driver = findDriver();
  if (!driver) return undefined;
  const connection = connect(driver, resolve(path));
  const { query, transact, close } = connection;
  if (!(await isOlder(connection).catch(() => false))) {
    await close();
    return undefined;
  }

  for (const sql of TEMPORARY_TABLES) await query(sql);
  const archive = sqliteArchive(query, { query, transact, write: refuse, remove: refuse });
  return { archive, append: refuse, check: async () => {}, close };
}

async function isOlder({ query }: Connection): Promise<boolean> {
  const [found] = await query<{ version: number; owner: number }>(
    'SELECT user_version AS version, application_id AS owner FROM pragma_user_version, pragma_application_id',
  );
  return found!.owner === APPLICATION_ID && found!.version < MIGRATIONS.length;
}

// Copies a database that may be in use. The file alone is no copy, since the latest commits are in the log beside it.
import { existsSync } from 'node:fs';
import { open, rename, rm } from 'node:fs/promises';
import { dirname, resolve } from 'node:path';
import { writableFile } from '../writable-file.js';
import { connect, type Connection } from './connection.js';
import { findDriver, HOW_TO_GET_SQLITE } from './driver.js';
import { APPLICATION_ID } from './schema.js';

/** Writes the store as it is at one moment to a new file, and gives the number of records. It is not migrated. */
export async function backUp(store: string, target: string): Promise<number> {
  if (!existsSync(store)) throw new Error(`there is no store at ${store}; name one with --store`);
  // A log that is left beside the name would be replayed into the copy.
  const taken = [target, `${target}-wal`].find(existsSync);
  if (taken) throw new Error(`${taken} exists already, and a backup never replaces a file`);

  // The copy gets its name only once it is whole.
  const partial = `${target}.${process.pid}.partial`;
  try {
    await withDatabase(resolve(store), async ({ query }) => {
      const [file] = await query<{ application_id: number }>('PRAGMA application_id');
      if (file!.application_id !== APPLICATION_ID) throw new Error('it is not an emlog database');
      await query('VACUUM INTO ?', [writableFile(partial)]);
    });
    const records = await withDatabase(resolve(partial), checkedCount);
    await syncToDisk(partial);
    await rename(partial, target);
    // Windows cannot sync a folder.
    await syncToDisk(dirname(target), 'r').catch(() => {});
    return records;
  } catch (cause) {
    await rm(partial, { force: true }).catch(() => {});
    throw new Error(`cannot back up ${store} to ${target}: ${(cause as Error).message}`, { cause });
  }
}

function withDatabase<Result>(
  file: string,
  work: (connection: Connection) => Promise<Result>,
): Promise<Result> {
  const driver = findDriver();
  if (!driver) throw new Error(`it needs a driver: ${HOW_TO_GET_SQLITE}`);
  const connection = connect(driver, file);
  return work(connection).finally(connection.close);
}

async function checkedCount({ query }: Connection): Promise<number> {
  const [check] = await query<{ quick_check: string }>('PRAGMA quick_check(1)');
  if (check!.quick_check !== 'ok') throw new Error(`the copy is damaged: ${check!.quick_check}`);
  const [found] = await query<{ records: number }>('SELECT count(*) AS records FROM records');
  return found!.records;
}

async function syncToDisk(path: string, mode = 'r+'): Promise<void> {
  const handle = await open(path, mode);
  await handle.sync().finally(() => handle.close());
}

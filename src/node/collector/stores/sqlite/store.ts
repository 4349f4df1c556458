import { expectOption } from '../../../../shared/guards/diagnostics.js';
import { withScanning } from '../../search/scanning.js';
import type { Store } from '../store.js';
import { writableFile } from '../writable-file.js';
import { sqliteArchive } from './archive.js';
import { createBackfills } from './backfills.js';
import { connect, type Connection } from './connection.js';
import { findDriver, HOW_TO_GET_SQLITE } from './driver.js';
import { applyWriterSettings, COLUMNS, migrate } from './schema.js';

const INSERT = `INSERT INTO records (${COLUMNS}) VALUES (${COLUMNS.map(() => '?')}) ON CONFLICT (id) DO NOTHING`;

/** Enough that a look-up need not wait for a slow search and the counts beside it. */
const MOST_READERS = 3;

export function sqliteStore(path: string): Store {
  const driver = findDriver();
  if (!driver) throw new Error(`emlog: the store sqlite:${path} needs a driver: ${HOW_TO_GET_SQLITE}`);
  expectOption(path !== ':memory:', 'store', 'a file, since what is acknowledged must outlast the process');
  const file = writableFile(path);
  const writer = connect(driver, file);
  let readers: Connection[] = [];
  let isClosed = false;
  let opening: Promise<void> | undefined;

  async function open(): Promise<void> {
    try {
      await migrate(writer);
      await applyWriterSettings(writer);
      backfills.schedule(0);
    } catch (cause) {
      // The next call tries again, since the disk may have had room made on it by then.
      opening = undefined;
      throw new Error(`cannot use the store ${path}: ${(cause as Error).message}`, { cause });
    }
  }

  function ready(): Promise<void> {
    if (isClosed) return Promise.reject(new Error('the store is closed'));
    opening ??= open();
    return opening;
  }

  const query: Connection['query'] = async (sql, values) => {
    await ready();
    // A reader that could not open, as when descriptors ran out, makes way for a new one.
    readers = readers.filter(({ isOpen }) => isOpen);
    if (!isClosed && readers.length < MOST_READERS && readers.every(({ load }) => load))
      readers.push(connect(driver, file));
    return (readers.toSorted((a, b) => a.load - b.load)[0] ?? writer).query(sql, values);
  };
  const write: Connection['write'] = (sql, valueLists) => ready().then(() => writer.write(sql, valueLists));

  const backfills = createBackfills({ query, transact: (writes) => writer.transact(writes) }, []);
  const archive = sqliteArchive(query, {
    write,
    query: (sql, values) => ready().then(() => writer.query(sql, values)),
  });

  return {
    check: ready,
    archive: { ...archive, ...withScanning(archive), upgradeProgress: backfills.progress },
    async append(rows) {
      const valueLists = rows.map((row) => COLUMNS.map((column) => row[column]));
      return { duplicates: rows.length - (await write(INSERT, valueLists)) };
    },
    async close() {
      isClosed = true;
      await opening?.catch(() => {});
      await backfills.stop();
      // The writer goes last, and so folds the write-ahead log into the file.
      await Promise.all(readers.map((reader) => reader.close()));
      await writer.close();
    },
  };
}

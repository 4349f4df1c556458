import { expectOption } from '../../../../shared/guards/diagnostics.js';
import type { Store } from '../store.js';
import { writableFile } from '../writable-file.js';
import { sqliteArchive } from './archive.js';
import { createBackfills, type Backfills } from './backfills.js';
import { connect, type Connection } from './connection.js';
import { findDriver, HOW_TO_GET_SQLITE } from './driver.js';
import { COLUMNS } from './schema.js';
import { createIndexer } from './search-index/indexer.js';
import { createWriter } from './writer.js';

const INSERT = `INSERT INTO records (${COLUMNS}) VALUES (${COLUMNS.map(() => '?')}) ON CONFLICT (id) DO NOTHING`;

/** Enough that a look-up need not wait for a slow search and the counts beside it. */
const MOST_READERS = 3;

export function sqliteStore(path: string): Store {
  const driver = findDriver();
  if (!driver) throw new Error(`emlog: the store sqlite:${path} needs a driver: ${HOW_TO_GET_SQLITE}`);
  expectOption(path !== ':memory:', 'store', 'a file, since what is acknowledged must outlast the process');
  const file = writableFile(path);
  const writer = createWriter(driver, file, path, () => backfills.schedule(0));
  let readers: Connection[] = [];
  let isClosed = false;

  async function ready(): Promise<void> {
    if (isClosed) throw new Error('the store is closed');
    await writer.ready();
  }

  const query: Connection['query'] = async (...given) => {
    await ready();
    // A reader that could not open, as when descriptors ran out, makes way for a new one.
    readers = readers.filter(({ isOpen }) => isOpen);
    if (!isClosed && readers.length < MOST_READERS && readers.every(({ load }) => load))
      readers.push(connect(driver, file));
    return (readers.toSorted((a, b) => a.load - b.load)[0] ?? writer).query(...given);
  };

  const indexer = createIndexer(query, () => backfills);
  const backfills: Backfills = createBackfills({ query, transact: writer.transact }, [indexer]);
  const archive = sqliteArchive(query, writer);

  return {
    check: ready,
    checkWritable: writer.checkWritable,
    archive: {
      ...archive,
      erase: (userId) => archive.erase(userId).finally(indexer.wake),
      prune: (bounds) => archive.prune(bounds).finally(indexer.wake),
      upgradeProgress: backfills.progress,
    },
    async append(rows) {
      const valueLists = rows.map((row) => COLUMNS.map((column) => row[column]));
      await indexer.admit(rows.length);
      const added = await writer.write(INSERT, valueLists);
      indexer.wake();
      return { duplicates: rows.length - added };
    },
    async close() {
      isClosed = true;
      await backfills.stop();
      // The writer goes last, and so folds the write-ahead log into the file.
      await Promise.all(readers.map((reader) => reader.close()));
      await writer.close();
    },
  };
}

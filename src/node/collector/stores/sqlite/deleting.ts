// Erasure and retention. Both delete in small commits of their own, which a failing batch cannot undo.
import type { Archive } from '../store.js';
import type { Connection } from './connection.js';
import { emptyWriteAheadLog } from './disk-room.js';
import { createEviction, SIZED_ROWS, type SizedRow } from './eviction.js';
import type { Writing } from './writer.js';

/** Few enough that a batch which waits behind them is hardly delayed. */
const ROWS_PER_DELETE = 1000;
const BYTES_PER_DELETE = 16 * 1024 ** 2;
/** SQLite calls a file that has reached its size limit an I/O error. */
const NO_ROOM = /disk is full|disk I\/O error/;

/** `query` reads on another connection than the writer's. */
export function sqliteDeleting(
  query: Connection['query'],
  writer: Writing,
): Pick<Archive, 'erase' | 'prune'> {
  const eviction = createEviction(query, ROWS_PER_DELETE);

  /** Every page that a deletion touches goes to the write-ahead log, so with little room it goes in halves. */
  async function deleteRecords(rows: SizedRow[]): Promise<number> {
    if (!rows.length) return 0;
    const bytes = rows.reduce((sum, row) => sum + row.bytes, 0);
    if (rows.length > 1 && bytes > BYTES_PER_DELETE) return deleteInHalves(rows);
    try {
      const valueLists = rows.map(({ seq }) => [seq]);
      const [deleted = 0] = await writer.remove([{ sql: 'DELETE FROM records WHERE seq = ?', valueLists }]);
      eviction.noteDeleted(rows);
      return deleted;
    } catch (error) {
      if (rows.length > 1 && NO_ROOM.test((error as Error).message)) return deleteInHalves(rows);
      throw error;
    }
  }

  async function deleteInHalves(rows: SizedRow[]): Promise<number> {
    const half = Math.ceil(rows.length / 2);
    return (await deleteRecords(rows.slice(0, half))) + (await deleteRecords(rows.slice(half)));
  }

  /** Source maps have a bound of their own, and must not crowd out the records. */
  async function usedBytes(): Promise<number> {
    const [size] = await writer.query<{ used: number }>(
      `SELECT (page_count - freelist_count) * page_size - (SELECT total(octet_length(map)) FROM sourceMaps) AS used
       FROM pragma_page_count, pragma_freelist_count, pragma_page_size`,
    );
    return size!.used;
  }

  return {
    async erase(userId) {
      let erased = 0;
      let rows: SizedRow[];
      do {
        rows = await query(`${SIZED_ROWS} WHERE userId = ? LIMIT ${ROWS_PER_DELETE}`, [userId]);
        erased += await deleteRecords(rows);
      } while (rows.length === ROWS_PER_DELETE);
      // The write-ahead log holds copies of what was erased.
      if (erased) await emptyWriteAheadLog(writer.query);
      return erased;
    },

    async prune({ receivedBefore, bytes, onEviction }) {
      const expired = await query<SizedRow>(
        `${SIZED_ROWS} WHERE seq IN (SELECT seq FROM records ORDER BY seq LIMIT ${ROWS_PER_DELETE}) AND receivedAt < ?`,
        [receivedBefore],
      );
      if (expired.length) return deleteRecords(expired);

      const excess = (await usedBytes()) - bytes;
      const chosen = excess > 0 ? await eviction.choose(excess) : undefined;
      if (!chosen) {
        // A log that has been copied to the file can be emptied even after another program has filled the disk.
        await writer.query('PRAGMA wal_checkpoint(PASSIVE)');
        return 0;
      }
      const evicted = await deleteRecords(chosen.rows);
      if (evicted) onEviction?.(chosen.appName, chosen.severity);
      return evicted;
    },
  };
}

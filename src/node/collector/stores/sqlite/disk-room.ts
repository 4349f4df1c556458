// SQLite needs room even to delete: a commit goes to the write-ahead log, and the log can be emptied only once the
// file has grown to take it. So on a disk that is nearly full, the database stops growing while it can still do both.
import { randomBytes } from 'node:crypto';
import { existsSync, readFileSync, statfsSync, statSync } from 'node:fs';
import { rm, writeFile } from 'node:fs/promises';
import { attempt } from '../../../../shared/guards/diagnostics.js';
import { FILE_MODE } from '../writable-file.js';
import type { Connection } from './connection.js';
import { BUSY_TIMEOUT_MS } from './thread.js';

/** Enough for a whole write-ahead log, for its copy in the file, and for the largest commit. */
const AMPLE_BYTES = 256 * 1024 ** 2;
const LARGEST_MARGIN_BYTES = 16 * 1024 ** 2;
/** SQLite's own default. */
const MOST_PAGES = 4_294_967_294;
const READER_WAIT_MS = 200;

type Query = Connection['query'];

/** The last of the room is kept for deleting. */
export type Purpose = 'adding' | 'deleting';

/** Watches the room that one database has. */
export interface DiskRoom {
  isTight(): boolean;
  /** Gives the reserve back to the disk, if the disk has next to nothing else. */
  freeReserveIfNeeded(): Promise<void>;
  /** To be called before each commit on a connection. It rejects if there is no room for this purpose. */
  prepare(query: Query, purpose: Purpose): Promise<void>;
}

/** Waiting for a slow reader would stall ingest, so the wait is short. */
export const emptyWriteAheadLog = (query: Query): Promise<unknown> =>
  Promise.all(
    [`busy_timeout = ${READER_WAIT_MS}`, 'wal_checkpoint(TRUNCATE)', `busy_timeout = ${BUSY_TIMEOUT_MS}`].map(
      (pragma) => query(`PRAGMA ${pragma}`),
    ),
  );

/** What `ulimit -f` or systemd's `LimitFSIZE` allows. To a file, that is a disk of its own. */
function largestFileBytes(): number {
  const limits = attempt(() => readFileSync('/proc/self/limits', 'utf8')) ?? '';
  return Number(/^Max file size +(\d+)/m.exec(limits)?.[1] ?? Infinity);
}

const marginOf = (capacity: number): number => Math.min(LARGEST_MARGIN_BYTES, Math.floor(capacity / 10));

export function watchDiskRoom(file: string): DiskRoom {
  const reserve = `${file}-reserve`;
  const largestFile = largestFileBytes();
  let growth: 'free' | 'capped' = 'free';

  /** `margin` is left free for deleting, and as much again is held in the reserve against other programs. */
  function measure(): { free: number; margin: number; size: number } {
    const disk = attempt(() => statfsSync(file));
    const size = attempt(() => statSync(file).size) ?? 0;
    // Some file systems do not say how large they are.
    if (!disk?.blocks) return { free: Infinity, margin: 0, size };
    return { free: disk.bavail * disk.bsize, margin: marginOf(disk.blocks * disk.bsize), size };
  }

  function isTight(): boolean {
    const { free, size } = measure();
    return Math.min(free, largestFile - size) < AMPLE_BYTES;
  }

  const freeReserve = (): Promise<void> => rm(reserve, { force: true });

  async function freeReserveIfNeeded(): Promise<void> {
    const { free, margin } = measure();
    if (free < margin / 2) await freeReserve();
  }

  /** Random bytes, since a file system that compresses would set no room aside for zeros. */
  async function holdReserveIfPossible(): Promise<void> {
    const { free, margin } = measure();
    if (free < 2 * margin || free >= AMPLE_BYTES || existsSync(reserve)) return;
    await writeFile(reserve, randomBytes(margin), { mode: FILE_MODE }).catch(freeReserve);
  }

  async function capGrowth(query: Query, purpose: Purpose): Promise<void> {
    growth = 'capped';
    await freeReserveIfNeeded();
    // If the log cannot be emptied, the commit may still fit behind it.
    await emptyWriteAheadLog(query).catch(freeReserve);
    await holdReserveIfPossible();
    const { free, margin, size } = measure();
    if (purpose === 'adding' && free < margin / 2) throw new Error('the disk is full');
    // A new page is written twice, to the log and to the file, and the log also takes the pages that change.
    const mostBytes =
      purpose === 'adding'
        ? Math.min(size + Math.max(0, free - margin) / 3, largestFile - marginOf(largestFile))
        : Math.min(size + free / 3, largestFile);
    const [page] = await query<{ page_size: number }>('PRAGMA page_size');
    await query(`PRAGMA max_page_count = ${Math.max(1, Math.floor(mostBytes / page!.page_size))}`);
  }

  return {
    isTight,
    freeReserveIfNeeded,
    async prepare(query, purpose) {
      if (isTight()) return capGrowth(query, purpose);
      if (growth === 'capped') {
        await query(`PRAGMA max_page_count = ${MOST_PAGES}`);
        await freeReserve();
        growth = 'free';
      }
    },
  };
}

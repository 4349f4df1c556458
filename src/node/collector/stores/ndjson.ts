// The stores that write one record a line, for a shipper to take to Splunk, Elastic and the like.
import { open, statfs, type FileHandle } from 'node:fs/promises';
import { stdout } from '../../stdout/stdout.js';
import { freshRows } from './fresh-rows.js';
import { createGroupCommit } from './group-commit.js';
import { createRecentIds } from './recent-ids.js';
import type { Row } from './records.js';
import type { Store } from './store.js';
import { FILE_MODE, writableFile } from './writable-file.js';

/** How much of an existing file is read at the start for the ids in it. */
const RECALLED_BYTES = 16 * 1024 ** 2;

export function fileStore(path: string): Store {
  const file = writableFile(path);

  // The file is opened for each write, so that it may be rotated at any time.
  async function withFile<Result>(work: (handle: FileHandle) => Promise<Result>): Promise<Result> {
    const handle = await open(file, 'a+', FILE_MODE);
    return work(handle).finally(() => handle.close());
  }

  async function write(handle: FileHandle, lines: string[]): Promise<void> {
    // A crash or a full disk may have left half a line, which must not swallow the next.
    const isTorn = /[^\n]/.test((await endOf(handle, 1)).toString());
    await handle.appendFile(`${isTorn ? '\n' : ''}${lines.join('\n')}\n`);
    if ((await handle.stat()).isFile()) await handle.datasync();
  }

  async function recallIds(handle: FileHandle): Promise<string[]> {
    const end = await endOf(handle, RECALLED_BYTES);
    // Each id is copied out of the bytes, because a slice of the text would keep all of it in memory.
    return [...end.toString('latin1').matchAll(/(?<=,"id":")\w{26}(?="}\n)/g)].map(({ index }) =>
      end.toString('latin1', index, index + 26),
    );
  }

  return {
    ...lineStore((lines) => withFile((handle) => write(handle, lines)), withFile(recallIds)),
    async checkWritable() {
      const isFile = await withFile(async (handle) => (await handle.stat()).isFile());
      const { blocks, bavail } = await statfs(file);
      if (isFile && blocks && !bavail) throw new Error('the disk is full');
    },
  };
}

export function stdoutStore(): Store {
  const output = stdout({ pretty: false });
  let failure: Error | undefined;

  async function checkWritable(): Promise<void> {
    if (failure) throw failure;
  }

  async function write(lines: string[]): Promise<void> {
    for (const line of lines) output.write(line, 'info');
    failure = (await output.flush?.()) === false ? new Error('stdout is closed') : undefined;
    await checkWritable();
  }

  return { ...lineStore(write, Promise.resolve([])), checkWritable };
}

async function endOf(handle: FileHandle, bytes: number): Promise<Buffer> {
  const { size } = await handle.stat();
  const end = Buffer.alloc(Math.min(size, bytes));
  if (size) await handle.read(end, 0, end.length, size - end.length);
  return end;
}

/** A store that can only append lines. It leaves out the records whose ids it has seen lately. */
function lineStore(write: (lines: string[]) => Promise<void>, knownIds: Promise<string[]>): Store {
  const recentIds = createRecentIds();
  let isClosed = false;
  const ready = knownIds.then(recentIds.add);
  // If the ids cannot be read, `check` says so, and writes are still tried.
  const idsRecalled = ready.catch(() => {});
  const commits = createGroupCommit(commit);

  async function commit(batches: Row[][]): Promise<number[]> {
    await idsRecalled;
    const { rows, duplicates } = freshRows(batches, recentIds);
    if (rows.length) await write(rows.map(({ line }) => line));
    recentIds.add(rows.map(({ id }) => id));
    return duplicates;
  }

  async function check(): Promise<void> {
    if (isClosed) throw new Error('the store is closed');
    await ready;
  }

  return {
    check,
    async append(rows) {
      if (isClosed) await check();
      return { duplicates: await commits.add(rows) };
    },
    async close() {
      isClosed = true;
      await Promise.all([idsRecalled, commits.drain()]);
    },
  };
}

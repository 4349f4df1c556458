// The one connection that writes. It is opened on first use, and again if its thread has died.
import { createTurns } from '../../../../shared/guards/in-turn.js';
import { createGroupCommit } from '../group-commit.js';
import { connect, type Connection, type Write } from './connection.js';
import { watchDiskRoom, type Purpose } from './disk-room.js';
import { applyWriterSettings, migrate } from './schema.js';

/** The trial write that tells whether there is room is about as large as the write that failed, within these. */
const PROBE_BYTES = { least: 64 * 1024, most: 512 * 1024 };
/** Anyone may ask for the collector's health, so an answer serves for this long. */
const PROBE_INTERVAL_MS = 1000;
const HOW_TO_MAKE_ROOM =
  'free 100 MB on its disk, but do not delete its -wal file, which holds the latest records';

export interface Writing extends Pick<Connection, 'query' | 'transact'> {
  /** As a connection's, but the writes that arrive during one commit share the next. */
  write: Connection['write'];
  /** As `transact`, for writes that free room. They may use the last of it. */
  remove: Connection['transact'];
}

export interface Writer extends Writing, Pick<Connection, 'close'> {
  /** Resolves once the database is open and migrated. */
  ready(): Promise<unknown>;
  /** Rejects if a batch would fail for lack of room. */
  checkWritable(): Promise<void>;
}

const textLengthOf = (writes: Write[]): number =>
  writes
    .flatMap(({ valueLists }) => valueLists.flat())
    .reduce<number>((sum, value) => sum + (typeof value === 'string' ? value.length : 0), 0);

/** `name` is the file as the user wrote it. `onOpen` is called each time that it has been opened. */
export function createWriter(driver: string, file: string, name: string, onOpen: () => void): Writer {
  const room = watchDiskRoom(file);
  const inTurn = createTurns();
  let connection: Connection | undefined;
  let opening: Promise<Connection> | undefined;
  let isClosed = false;
  /** The size of the latest write, if it failed. */
  let failedBytes = 0;
  let probe = { at: -Infinity, outcome: Promise.resolve() };

  async function open(fresh: Connection): Promise<Connection> {
    try {
      await room.freeReserveIfNeeded();
      await migrate(fresh);
      await applyWriterSettings(fresh);
      onOpen();
      return fresh;
    } catch (cause) {
      // The next call tries again, since the disk may have had room made on it by then.
      await fresh.close();
      const { message } = cause as Error;
      const advice = /disk is full/.test(message) ? `; ${HOW_TO_MAKE_ROOM}` : '';
      throw new Error(`cannot use the store ${name}: ${message}${advice}`, { cause });
    }
  }

  function ready(): Promise<Connection> {
    if (isClosed) return Promise.reject(new Error('the store is closed'));
    if (!opening || !connection?.isOpen) {
      connection = connect(driver, file);
      opening = open(connection);
    }
    return opening;
  }

  const commit = (writes: Write[], purpose: Purpose): Promise<number[]> =>
    inTurn(async () => {
      const { query, transact } = await ready();
      await room.prepare(query, purpose);
      return transact(writes);
    });

  const commits = createGroupCommit(async (writes: Write[]) => {
    try {
      const changes = await commit(writes, 'adding');
      failedBytes = 0;
      return changes;
    } catch (error) {
      failedBytes = textLengthOf(writes);
      throw error;
    }
  });

  async function tryWriting(): Promise<void> {
    const bytes = Math.min(Math.max(2 * failedBytes, PROBE_BYTES.least), PROBE_BYTES.most);
    const statements = [`CREATE TABLE probe AS SELECT zeroblob(${bytes})`, 'DROP TABLE probe'];
    await commit(
      statements.map((sql) => ({ sql, valueLists: [[]] })),
      'adding',
    );
  }

  return {
    ready,
    query: async (sql, values) => (await ready()).query(sql, values),
    write: (sql, valueLists) => commits.add({ sql, valueLists }),
    transact: (writes) => commit(writes, 'adding'),
    remove: (writes) => commit(writes, 'deleting'),
    async checkWritable() {
      if (!failedBytes && !room.isTight()) return;
      if (performance.now() - probe.at > PROBE_INTERVAL_MS)
        probe = { at: performance.now(), outcome: tryWriting() };
      await probe.outcome;
    },
    async close() {
      await commits.drain();
      await inTurn(async () => {
        isClosed = true;
      });
      await opening?.catch(() => {});
      await connection?.close();
    },
  };
}

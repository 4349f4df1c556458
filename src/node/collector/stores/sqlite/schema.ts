import { setTimeout as sleep } from 'node:timers/promises';
import type { Row } from '../records.js';
import type { Connection } from './connection.js';
import { GROUP_TABLES } from './group-schema.js';
import { BUSY_TIMEOUT_MS } from './thread.js';

/** "emlg", by which a file is known to be ours. */
export const APPLICATION_ID = 0x656d6c67;

/** For a migration that leaves work on the records that are there. backfills.ts does that work. */
const startBackfill = (name: string): string =>
  `INSERT INTO backfills SELECT '${name}', 0, coalesce(max(seq), 0), 0 FROM records`;

/** Each entry takes a database one version further. Add to the end, and never change one that is released. */
export const MIGRATIONS: string[][] = [
  [
    `PRAGMA application_id = ${APPLICATION_ID}`,
    // seq is the order of receipt. AUTOINCREMENT never reuses one, so a tail's cursor outlives any deletion.
    `CREATE TABLE records (
      seq INTEGER PRIMARY KEY AUTOINCREMENT,
      id TEXT NOT NULL UNIQUE,
      time INTEGER NOT NULL,
      receivedAt INTEGER NOT NULL,
      skewMs INTEGER,
      severity TEXT NOT NULL,
      code TEXT,
      appName TEXT NOT NULL,
      appVersion TEXT NOT NULL,
      logger TEXT NOT NULL,
      correlationId TEXT NOT NULL,
      instanceId TEXT,
      userId TEXT,
      sessionId TEXT,
      fingerprint TEXT,
      repeatOf TEXT,
      repeats INTEGER,
      line TEXT NOT NULL
    )`,
    // With the severity in it, this index alone answers for counts over time.
    'CREATE INDEX byTime ON records (time, id, severity)',
    'CREATE INDEX byCorrelation ON records (correlationId, time)',
    'CREATE INDEX bySession ON records (sessionId, time) WHERE sessionId IS NOT NULL',
    'CREATE INDEX byUser ON records (userId, time) WHERE userId IS NOT NULL',
    'CREATE INDEX byGroup ON records (fingerprint, time, id, userId) WHERE fingerprint IS NOT NULL',
    'CREATE INDEX byRepeated ON records (repeatOf, repeats) WHERE repeatOf IS NOT NULL',
    // The map is last, so that a listing need not read past it.
    `CREATE TABLE sourceMaps (
      appName TEXT NOT NULL,
      appVersion TEXT NOT NULL,
      file TEXT NOT NULL,
      receivedAt INTEGER NOT NULL,
      map TEXT NOT NULL,
      PRIMARY KEY (appName, appVersion, file)
    )`,
  ],
  [
    `CREATE TABLE backfills (
      name TEXT PRIMARY KEY,
      reached INTEGER NOT NULL,
      through INTEGER NOT NULL,
      revision INTEGER NOT NULL
    )`,
    // The search index, which search-index/block.ts describes. A block is known by its first seq.
    `CREATE TABLE searchBlocks (
      first INTEGER PRIMARY KEY,
      last INTEGER NOT NULL,
      earliest INTEGER NOT NULL,
      latest INTEGER NOT NULL,
      isBuilt INTEGER NOT NULL
    )`,
    'CREATE INDEX unbuiltBlocks ON searchBlocks (first) WHERE NOT isBuilt',
    `CREATE TABLE searchParts (
      block INTEGER NOT NULL,
      name TEXT NOT NULL,
      data BLOB NOT NULL,
      PRIMARY KEY (block, name)
    )`,
    // However a record is deleted, all that the index holds of it goes in the same transaction. Searches read
    // the lines of its block until the block has been built again.
    `CREATE TRIGGER unbuildBlock AFTER DELETE ON records BEGIN
      UPDATE searchBlocks SET isBuilt = 0
      WHERE first = (SELECT max(first) FROM searchBlocks WHERE first <= old.seq) AND last >= old.seq AND isBuilt;
    END`,
    `CREATE TRIGGER deleteParts AFTER UPDATE OF isBuilt ON searchBlocks WHEN NOT new.isBuilt BEGIN
      DELETE FROM searchParts WHERE block = new.first;
    END`,
    startBackfill('search'),
  ],
  [...GROUP_TABLES, startBackfill('groups')],
];

export const COLUMNS = [
  'id',
  'time',
  'receivedAt',
  'skewMs',
  'severity',
  'code',
  'appName',
  'appVersion',
  'logger',
  'correlationId',
  'instanceId',
  'userId',
  'sessionId',
  'fingerprint',
  'repeatOf',
  'repeats',
  'line',
] as const satisfies (keyof Row)[];

export const WRITER_SETTINGS = [
  'PRAGMA journal_mode = WAL',
  // A commit is on the disk, and not just with the system, before it is acknowledged.
  'PRAGMA synchronous = FULL',
  // What is erased is overwritten.
  'PRAGMA secure_delete = ON',
  // 64 MiB. Correlation ids are random, so each insert touches its own page of their index.
  'PRAGMA cache_size = -65536',
  // Pages that many commits touch are copied to the main file once for every 64 MiB of log.
  'PRAGMA wal_autocheckpoint = 16384',
  'PRAGMA journal_size_limit = 134217728',
];

const LOCK_POLL_MS = 20;

/** While another process writes, SQLite refuses the change to WAL at once, whatever the busy timeout. */
export async function applyWriterSettings({ query }: Pick<Connection, 'query'>): Promise<void> {
  const deadline = performance.now() + BUSY_TIMEOUT_MS;
  for (;;) {
    try {
      for (const setting of WRITER_SETTINGS) await query(setting);
      return;
    } catch (error) {
      if (!/is locked/.test((error as Error).message) || performance.now() > deadline) throw error;
      await sleep(LOCK_POLL_MS);
    }
  }
}

/** Brings the database up to the latest version, all at once or not at all. */
export async function migrate({ query }: Connection, migrations = MIGRATIONS): Promise<void> {
  // The lock comes first, since another process may be starting on the same file.
  await query('BEGIN IMMEDIATE');
  try {
    const [found] = await query<{ version: number; owner: number; tables: number }>(
      `SELECT user_version AS version, application_id AS owner, (SELECT count(*) FROM sqlite_schema) AS tables
       FROM pragma_user_version, pragma_application_id`,
    );
    const { version, owner, tables } = found!;
    if (tables && owner !== APPLICATION_ID) throw new Error("it is another program's database");
    if (version > migrations.length)
      throw new Error(`a newer emlog wrote it (schema ${version}, and this one knows ${migrations.length})`);
    for (const sql of migrations.slice(version).flat()) await query(sql);
    if (version < migrations.length) await query(`PRAGMA user_version = ${migrations.length}`);
    await query('COMMIT');
  } catch (error) {
    await query('ROLLBACK').catch(() => {});
    throw error;
  }
}

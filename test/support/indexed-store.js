// A SQLite store behind a collector, with a connection of the test's own to its file.
import { createCollector, openStore } from 'emlog/collector';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { connect } from '../../src/node/collector/stores/sqlite/connection.js';
import { findDriver } from '../../src/node/collector/stores/sqlite/driver.js';
import { clientOf, scratchFolder, TOKEN } from './collector.js';

export function databaseAt(file) {
  const connection = connect(findDriver(), file);
  onTestFinished(connection.close);
  return connection;
}

/** Resolves once every block is built, and the index has reached all but the last few records. */
export async function untilIndexed({ query }) {
  const sql = `SELECT NOT EXISTS (SELECT * FROM searchBlocks WHERE NOT isBuilt)
    AND (SELECT count(*) FROM records WHERE seq > reached) < 256 AS isDone FROM backfills WHERE name = 'search'`;
  await expect.poll(() => query(sql), { timeout: 50_000, interval: 20 }).toEqual([{ isDone: 1 }]);
}

export async function indexedStore(records) {
  const folder = scratchFolder();
  const file = join(folder, 'logs.db');
  const store = openStore(`sqlite:${file}`);
  const collector = createCollector({ store, token: TOKEN });
  onTestFinished(collector.close);
  const client = clientOf(collector);
  await client.send(records);
  const database = databaseAt(file);
  await untilIndexed(database);
  return { ...client, folder, file, store, collector, database };
}

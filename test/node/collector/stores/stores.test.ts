import { createCollector, openStore } from 'emlog/collector';
import { appendFileSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { connect } from '../../../../src/node/collector/stores/sqlite/connection.js';
import { findDriver } from '../../../../src/node/collector/stores/sqlite/driver.js';
import { readPage } from '../../../../src/node/collector/stores/sqlite/read-page.js';
import {
  applyWriterSettings,
  migrate,
  MIGRATIONS,
} from '../../../../src/node/collector/stores/sqlite/schema.js';
import { searchableStoreContract, storeContract } from '../../../support/collector-store-contract.js';
import { clientOf, manyRecords, ndjson, record, scratchFolder, TOKEN } from '../../../support/collector.js';

function mount(store, options = {}) {
  const collector = createCollector({ store, token: TOKEN, ...options });
  onTestFinished(collector.close);
  return { ...collector, ...clientOf(collector) };
}

function database(file) {
  const connection = connect(findDriver(), file);
  onTestFinished(connection.close);
  return connection;
}

describe('the SQLite store', () => {
  searchableStoreContract(() => openStore(`sqlite:${scratchFolder()}/new folder/logs.db`));

  test('is shared by collectors that start on one file at once', async () => {
    const store = `sqlite:${scratchFolder()}/logs.db`;
    const collectors = [mount(store), mount(store), mount(store)];
    const batch = manyRecords(20);
    const answers = await Promise.all(collectors.map(({ send }) => send(batch)));
    expect(answers.map(({ accepted }) => accepted).sort()).toEqual([0, 0, 20]);
  });

  test('waits to turn on its log while another collector holds the lock', async () => {
    const file = `${scratchFolder()}/logs.db`;
    const [ours, other] = [database(file), database(file)];
    await migrate(ours);
    await other.query('BEGIN IMMEDIATE');
    const refusals = [];
    const query = (sql) =>
      ours.query(sql).catch(async (error) => {
        refusals.push(error.message);
        await other.query('COMMIT');
        throw error;
      });
    await applyWriterSettings({ query });
    expect(refusals).toEqual([expect.stringContaining('locked')]);
    expect(await ours.query('PRAGMA journal_mode')).toEqual([{ journal_mode: 'wal' }]);
  });

  test('reads a page straight from the index that suits its filter, however large the table', async () => {
    const connection = database(`${scratchFolder()}/logs.db`);
    await migrate(connection);
    const explain = (sql, values) => connection.query(`EXPLAIN QUERY PLAN ${sql}`, values);
    const range = { from: 0, to: 9, severity: ['error'] };
    for (const [filter, index] of [
      [{}, 'byTime'],
      [range, 'byTime'],
      [{ correlationId: 'c' }, 'byCorrelation'],
      [{ ...range, correlationId: 'c', userId: 'u', fingerprint: 'f' }, 'byCorrelation'],
      [{ ...range, sessionId: 's' }, 'bySession'],
      [{ ...range, userId: 'u' }, 'byUser'],
      [{ ...range, fingerprint: 'f' }, 'byGroup'],
    ])
      for (const page of [{ order: 'desc' }, { order: 'asc', after: { time: 1, id: 'i' } }]) {
        const plan = (await readPage(explain, filter, { ...page, limit: 100 }))
          .map(({ detail }) => detail)
          .join('; ');
        expect(plan).toContain(index);
        expect(plan).not.toContain('B-TREE FOR ORDER BY');
      }
  });

  test('sheds the earliest records to stay within its size', async () => {
    const store = `sqlite:${scratchFolder()}/logs.db`;
    const records = manyRecords(3000, () => ({ message: 'x'.repeat(500) }));
    await mount(store).send(records);
    const { find } = mount(store, { retention: { bytes: 1_000_000 } });
    await expect.poll(async () => (await find()).length, { timeout: 30_000 }).toBeLessThan(1300);
    const kept = await find();
    expect(kept.length).toBeGreaterThan(400);
    expect(kept).toEqual(records.slice(-kept.length));
  });

  test('sheds no record for the size of the source maps', async () => {
    const store = openStore(`sqlite:${scratchFolder()}/logs.db`);
    await mount(store).send([record()]);
    await store.archive.sourceMaps.put(
      { appName: 'app', appVersion: '1' },
      { file: 'a.js', receivedAt: 1 },
      'x'.repeat(2_000_000),
    );
    expect(await store.archive.prune({ receivedBefore: 0, bytes: 1_000_000 })).toBe(0);
  });

  test('deletes what is older than the retention, and counts it', async () => {
    const store = `sqlite:${scratchFolder()}/logs.db`;
    await mount(store).send(manyRecords(2500));
    const { find, ask } = mount(store, { retention: { days: 1e-9 } });
    await expect
      .poll(async () => (await ask('metrics')).text(), { timeout: 30_000 })
      .toContain('emlog_deleted_records_total{reason="retention"} 2500');
    expect(await find()).toEqual([]);
  });

  test("leaves no trace of an erased user's records in its files", async () => {
    const folder = scratchFolder();
    const { send, get } = mount(`sqlite:${folder}/logs.db`);
    await send(manyRecords(50, (index) => (index % 2 ? {} : { userId: 'forget-me' })));
    await get('records', { userId: 'forget-me' }, 'DELETE');
    for (const file of readdirSync(folder).filter((name) => !name.endsWith('-shm')))
      expect(readFileSync(join(folder, file)).includes('forget-me'), file).toBe(false);
  });

  test('migrates wholly or not at all, and refuses a schema that is newer than it knows', async () => {
    const file = `${scratchFolder()}/logs.db`;
    const { send, close } = mount(`sqlite:${file}`);
    await send([record()]);
    await close();

    const connection = database(file);
    const addColumn = 'ALTER TABLE records ADD COLUMN region TEXT';
    await expect(migrate(connection, [...MIGRATIONS, [addColumn, 'NOT SQL']])).rejects.toThrow('syntax');
    await migrate(connection, [...MIGRATIONS, [addColumn]]);
    expect(await connection.query('SELECT region FROM records')).toEqual([{ region: null }]);

    const older = openStore(`sqlite:${file}`);
    onTestFinished(older.close);
    await expect(older.check()).rejects.toThrow(/logs\.db: a newer emlog wrote it/);
  });

  test("leaves alone another program's database, and a file that is none", async () => {
    const folder = scratchFolder();
    await database(`${folder}/shop.db`).query('CREATE TABLE orders (id)');
    writeFileSync(`${folder}/notes.txt`, 'not SQLite\n'.repeat(100));
    for (const [name, reason] of [
      ['shop.db', "another program's"],
      ['notes.txt', 'not a database'],
    ]) {
      const before = readFileSync(`${folder}/${name}`);
      const store = openStore(`sqlite:${folder}/${name}`);
      await expect(store.check()).rejects.toThrow(reason);
      await store.close();
      expect(readFileSync(`${folder}/${name}`)).toEqual(before);
    }
  });
});

describe('the file store', () => {
  let file;
  const newStore = () => `file:${(file = `${scratchFolder()}/logs.ndjson`)}`;
  const kept = () => readFileSync(file, 'utf8');

  storeContract(() => openStore(newStore()), kept);

  test('knows a resend after a restart, and starts a new line after a torn one', async () => {
    const store = newStore();
    const [first, second] = manyRecords(2);
    await mount(store).send([first]);
    appendFileSync(file, '{"emLog":"1.');
    expect(await mount(store).send([first, second])).toMatchObject({ accepted: 1, duplicates: 1 });
    expect(kept()).toBe(ndjson([first, '{"emLog":"1.', second]));
  });

  test('goes on in a new file after rotation', async () => {
    const { send } = mount(newStore());
    const [first, second] = manyRecords(2);
    await send([first]);
    renameSync(file, `${file}.1`);
    await send([second]);
    expect(kept()).toBe(ndjson([second]));
  });

  test('answers a search with what to use instead', async () => {
    const { ask } = mount(newStore());
    for (const route of ['records', 'tail', 'counts', 'groups', 'export']) {
      const response = await ask(route);
      expect([response.status, (await response.json()).error]).toEqual([
        501,
        expect.stringContaining('sqlite:'),
      ]);
    }
  });
});

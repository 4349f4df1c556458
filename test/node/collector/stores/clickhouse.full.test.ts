import { createCollector, openStore } from 'emlog/collector';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { emlog } from '../../../support/cli.js';
import { documentedDdl, sql, startClickHouse } from '../../../support/clickhouse.js';
import { mountGroups } from '../../../support/collector-groups-contract.js';
import { searchableStoreContract } from '../../../support/collector-store-contract.js';
import { clientOf, manyRecords, ndjson, record, TOKEN } from '../../../support/collector.js';
import { expectOddRecordsServed } from '../../../support/odd-records.js';
import { expectWhole, fixturesOf, readFixture } from '../../../support/released-formats.js';

const DAY_MS = 86_400_000;
let server;
beforeAll(async () => void (server = await startClickHouse()));
afterAll(() => server?.stop());

async function mount() {
  const url = await server.newDatabase();
  const store = openStore(`clickhouse:${url}`);
  // The tests prune by hand.
  const collector = createCollector({ store, token: TOKEN, retention: { days: Infinity, bytes: Infinity } });
  onTestFinished(collector.close);
  await store.check();
  await sql(url, 'SYSTEM STOP MERGES emlog_records');
  return { url, store, ...clientOf(collector) };
}

/** Inserts every row again, as if it had come this much later. */
const copyRows = (url, laterMs, replace = '') =>
  sql(
    url,
    `INSERT INTO emlog_records (* EXCEPT seniority) SELECT * EXCEPT seniority
       REPLACE (storedAt + ${laterMs * 1000} AS storedAt, receivedAt + ${laterMs} AS receivedAt ${replace})
     FROM emlog_records`,
  );

describe('the contract', () => {
  searchableStoreContract(async () => openStore(`clickhouse:${await server.newDatabase()}`));
});

test.each([
  ['a moment', 1],
  ['a day', DAY_MS],
])('no read shows the copy that another collector inserted %s later', async (_, laterMs) => {
  const { url, send, get, find, ask } = await mount();
  const { next } = await get('tail');
  const failure = record({ severity: 'error', userId: 'ann' });
  const records = [failure, record({ code: 'puilog003', puilog003: { id: failure.id, count: 4 } }), record()];
  await send(records);
  const { records: firstCopies } = await get('records');
  await copyRows(url, laterMs);
  expect(await sql(url, 'SELECT count() AS rows FROM emlog_records')).toEqual([{ rows: 6 }]);

  expect(await find()).toEqual(records);
  expect(await (await ask('export')).text()).toBe(ndjson(records));
  expect((await get('counts')).buckets).toMatchObject([{ error: 1, info: 2 }]);
  expect((await get('groups')).groups).toMatchObject([{ count: 5, users: 1 }]);

  records.push(record());
  await send(records.slice(-1));
  const tailed = [];
  for (let cursor = next; tailed.at(-1)?.id !== records.at(-1).id;) {
    const page = await get('tail', { cursor, limit: 1, wait: 10 });
    tailed.push(...page.records.map((item) => item.record));
    cursor = page.next;
  }
  expect(tailed).toEqual(records);

  await sql(url, 'SYSTEM START MERGES emlog_records');
  await sql(url, 'OPTIMIZE TABLE emlog_records FINAL');
  if (laterMs === 1) expect((await get('records')).records.slice(1)).toEqual(firstCopies);
  expect(await get('records', { userId: 'ann' }, 'DELETE')).toEqual({ erased: 1 });
});

test('batches that arrive together share an insert', async () => {
  const { url, send } = await mount();
  await Promise.all(Array.from({ length: 32 }, () => send(manyRecords(5))));
  const [{ parts, rows }] = await sql(
    url,
    'SELECT uniqExact(_part) AS parts, count() AS rows FROM emlog_records',
  );
  expect(rows).toBe(160);
  expect(parts).toBeLessThanOrEqual(2);
});

test('takes a batch of many thousands, dated on as many days, and knows it again', async () => {
  const { send } = await mount();
  const records = manyRecords(9000, (index) => ({ time: index * DAY_MS }));
  expect(await send(records)).toMatchObject({ accepted: 9000 });
  expect(await send(records)).toMatchObject({ accepted: 0, duplicates: 9000 });
});

test("a user's text is only ever a value", async () => {
  const { send, find } = await mount();
  const texts = ["') OR 1 --", '\\', '\\N', 'a\tb\r\nc', '{id:String}', '`; SELECT 1', '\0', '😀'];
  await send(texts.map((text) => record({ userId: text, logger: text })));
  for (const text of texts)
    expect(await find({ userId: text, logger: text }), text).toMatchObject([{ userId: text }]);
});

test('odd records are served by every route', async () => {
  await expectOddRecordsServed(await mount(), 200);
});

test('retention drops whole days by age and by size, and never the latest for its size', async () => {
  const { url, store, send, find } = await mount();
  const latest = record();
  await send([latest]);
  await copyRows(url, -DAY_MS, ', time - 1 AS time');
  await copyRows(url, -5 * DAY_MS, ', time - 2 AS time');
  async function prune(bounds) {
    while (await store.archive.prune({ receivedBefore: 0, bytes: Infinity, ...bounds }));
    return (await find()).length;
  }
  expect(await prune({})).toBe(4);
  expect(await prune({ receivedBefore: Date.now() - 3 * DAY_MS })).toBe(2);
  expect(await prune({ bytes: 1 })).toBe(1);
});

test("retention drops a day that is over the server's limit for dropping", async () => {
  const { url, send, find } = await mount();
  await send(manyRecords(10));
  const limited = `${url}?ch_max_partition_size_to_drop=1`;
  const [{ day }] = await sql(url, 'SELECT any(_partition_id) AS day FROM emlog_records');
  await expect(sql(limited, `ALTER TABLE emlog_records DROP PARTITION ${day}`)).rejects.toThrow(
    'size_to_drop',
  );

  const { archive, close } = openStore(`clickhouse:${limited}`);
  onTestFinished(close);
  expect(await archive.prune({ receivedBefore: Date.now() + DAY_MS, bytes: Infinity })).toBe(10);
  expect(await find()).toEqual([]);
});

test('acknowledges nothing that ClickHouse refused, and takes the resend', async () => {
  const { url, post, send } = await mount();
  const batch = manyRecords(2);
  await sql(url, 'ALTER TABLE emlog_records ADD CONSTRAINT full CHECK time < 0');
  expect((await post(batch)).status).toBe(503);
  await sql(url, 'ALTER TABLE emlog_records DROP CONSTRAINT full');
  expect(await send(batch)).toMatchObject({ accepted: 2 });
});

test("refuses the tables of a newer emlog, and a cluster's that are half made", async () => {
  const { url, store } = await mount();
  await store.close();
  const reopened = openStore(`clickhouse:${url}`);
  onTestFinished(reopened.close);
  await sql(url, 'CREATE OR REPLACE VIEW emlog_format AS SELECT 2 AS version');
  await expect(reopened.check()).rejects.toThrow('a newer emlog wrote it (schema 2');
  await sql(url, 'DROP VIEW emlog_format');
  await sql(url, 'RENAME TABLE emlog_records TO emlog_records_local');
  await expect(reopened.check()).rejects.toThrow("run the rest of the cluster's DDL");
});

async function databaseFrom(...fixtures) {
  const url = await server.newDatabase();
  for (const name of fixtures)
    for (const statement of (await readFixture(name, 'utf8')).split(/;\n+/).filter(Boolean))
      await sql(url, statement);
  return url;
}

test.each(fixturesOf('clickhouse'))('%s, which a release stored, opens whole', async (name) => {
  await expectWhole(`clickhouse:${await databaseFrom(name)}`);
});

test("a group's status that a release stored is kept", async () => {
  const url = await databaseFrom('clickhouse-1.sql', 'group-facts-1.sql');
  const { list } = mountGroups(openStore(`clickhouse:${url}`), { retention: { days: Infinity } });
  expect(await list()).toMatchObject([{ fingerprint: '06bdcb5f0403f164', status: 'muted' }]);
});

test("every statement of the manual's cluster DDL parses", async () => {
  const url = await server.newDatabase();
  for (const statement of documentedDdl()) {
    const text = `unhex('${Buffer.from(statement).toString('hex')}')`;
    expect(await sql(url, `SELECT formatQuery(${text}) LIKE '%ON CLUSTER logs%' AS isOk`)).toEqual([
      { isOk: 1 },
    ]);
  }
});

test('emlog import and emlog query work on it', async () => {
  const flags = ['--store', `clickhouse:${await server.newDatabase()}`];
  const input = ndjson(manyRecords(3));
  expect((await emlog(['import', ...flags], { input })).stdout).toContain('3 records imported');
  expect((await emlog(['import', ...flags], { input })).stdout).toContain('3 duplicates');
  expect((await emlog(['query', '--json', ...flags])).stdout).toBe(input);
});

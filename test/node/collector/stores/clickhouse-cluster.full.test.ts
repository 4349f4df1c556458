import { openStore } from 'emlog/collector';
import { afterAll, beforeAll, beforeEach, expect, onTestFinished, test } from 'vitest';
import { connect } from '../../../../src/node/collector/stores/clickhouse/connection.js';
import { createCluster } from '../../../support/clickhouse-cluster.js';
import { documentedDdl, sql } from '../../../support/clickhouse.js';
import { failure, mountGroups } from '../../../support/collector-groups-contract.js';
import { manyRecords, ndjson, record, startCollect } from '../../../support/collector.js';

let cluster;
const storeOn = ({ url }) => `clickhouse:${url}/emlog`;
const startCollectors = () =>
  Promise.all(cluster.shards.map((shard) => startCollect(['--store', storeOn(shard)])));
const idsOn = async ({ url }) =>
  (await sql(url, 'SELECT id FROM emlog.emlog_records_local')).map(({ id }) => id);

beforeAll(async () => {
  cluster = await createCluster();
  await cluster.start();
  // The ALTERs add codecs, indexes and settings, which version 18.16 does not have.
  for (const statement of documentedDdl().filter((text) => text.startsWith('CREATE')))
    await sql(cluster.shards[0].url, statement);
});
afterAll(() => cluster?.stop());

beforeEach(() =>
  Promise.all(cluster.shards.map(({ url }) => sql(url, 'TRUNCATE TABLE emlog.emlog_records_local'))).then(
    () => {},
  ),
);

test('what two collectors acknowledge is on the shards, each id on one of them', async () => {
  const [one, two] = await startCollectors();
  const records = manyRecords(400, (index) => ({ time: index, userId: "o'\ud800" }));
  await Promise.all([one.send(records.slice(0, 200)), two.send(records.slice(200))]);
  const held = await Promise.all(cluster.shards.map(idsOn));
  for (const ids of held) expect(ids.length).toBeGreaterThan(100);
  expect(held.flat().sort()).toEqual(records.map(({ id }) => id));

  expect(await two.send(records.slice(0, 200))).toMatchObject({ accepted: 0, duplicates: 200 });
  expect(await one.find()).toEqual(records);
});

test('a search whose client has gone is stopped on the server', async () => {
  const { url } = cluster.shards[0];
  const connection = connect(new URL(url));
  onTestFinished(connection.close);
  const endless = 'SELECT count() FROM system.numbers WHERE NOT sleep(0.05)';
  const running = () =>
    sql(url, "SELECT query FROM system.processes WHERE query LIKE 'SELECT count() FROM system.numbers%'");
  const client = new AbortController();
  const search = connection.search(endless, client.signal);
  await expect.poll(running, { timeout: 30_000 }).toHaveLength(1);
  client.abort();
  await expect(search).rejects.toThrow(/abort/i);
  await expect.poll(running, { timeout: 30_000 }).toEqual([]);
});

test('a batch that both collectors take at once is read once', async () => {
  const collectors = await startCollectors();
  const { next } = await collectors[0].get('tail');
  const records = manyRecords(300, () => ({ severity: 'error', userId: 'ann' }));
  await Promise.all(collectors.map(({ send }) => send(records)));

  for (const { find, get, ask } of collectors) {
    expect(await find({ text: 'ANN', logger: 'loans' })).toEqual(records);
    expect(await find({ q: 'userId=ANN -nothing' })).toEqual(records);
    expect((await get('facets', { field: 'userId' })).values).toEqual([{ value: 'ann', count: 300 }]);
    expect(await (await ask('export')).text()).toBe(ndjson(records));
    expect((await get('counts')).buckets).toMatchObject([{ error: 300 }]);
    expect((await get('groups')).groups).toMatchObject([{ count: 300, users: 1 }]);
  }
  const last = record();
  await collectors[0].send([last]);
  const tailed = [];
  for (let cursor = next; !tailed.includes(last.id);) {
    const page = await collectors[1].get('tail', { cursor, wait: 10 });
    tailed.push(...page.records.map(({ id }) => id));
    cursor = page.next;
  }
  expect(tailed.sort()).toEqual([...records, last].map(({ id }) => id));
});

test('a cluster from before groups had a state gains their table, and its collectors share a status', async () => {
  for (const table of ['emlog_group_facts', 'emlog_group_facts_local'])
    await sql(cluster.shards[0].url, `DROP TABLE emlog.${table} ON CLUSTER logs`);
  const one = mountGroups(storeOn(cluster.shards[0]));
  await one.send([failure('no loan', { appVersion: '1' })]);
  const [group] = await one.list();
  const two = mountGroups(storeOn(cluster.shards[1]));
  await two.mark(group, 'resolved');
  await one.send([failure('no loan', { appVersion: '2' })]);
  expect(await two.get(`groups/${group.fingerprint}`)).toMatchObject({
    status: 'regressed',
    count: 2,
    sampled: 2,
  });
});

test('erasure, retention and source maps reach both shards', async () => {
  const [one, two] = await startCollectors();
  await one.send(manyRecords(100, (index) => ({ userId: index % 2 ? 'ann' : 'bob' })));
  expect(await two.get('records', { userId: 'ann' }, 'DELETE')).toEqual({ erased: 50 });
  expect(await one.find()).toHaveLength(50);

  const { archive, close } = openStore(storeOn(cluster.shards[0]));
  onTestFinished(close);
  while (await archive.prune({ receivedBefore: Date.now() + 86_400_000, bytes: Infinity }));
  expect(await two.find()).toEqual([]);

  const release = { appName: 'app', appVersion: '1' };
  for (const file of 'abcdef') await archive.sourceMaps.put(release, { file, receivedAt: 1 }, '{}');
  expect(await archive.sourceMaps.list(release)).toHaveLength(6);
  expect(await archive.sourceMaps.releases()).toEqual([{ ...release, registeredAt: 1, bytes: 12 }]);
  await archive.sourceMaps.delete(release);
  expect(await archive.sourceMaps.list(release)).toEqual([]);
});

test('nothing is acknowledged while a shard is down, and the resend is kept once', async () => {
  const [one] = await startCollectors();
  const records = manyRecords(100);
  await cluster.shards[1].stop();
  expect((await one.post(records)).status).toBe(503);
  await cluster.shards[1].start();
  await expect.poll(async () => (await one.post(records)).status, { timeout: 60_000 }).toBe(200);
  expect(await one.find()).toEqual(records);
});

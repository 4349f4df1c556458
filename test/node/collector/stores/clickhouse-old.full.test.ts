import { openStore } from 'emlog/collector';
import { expect, onTestFinished, test } from 'vitest';
import { startLoneServer } from '../../../support/clickhouse-cluster.js';
import { sql } from '../../../support/clickhouse.js';
import { manyRecords, startCollect } from '../../../support/collector.js';

test('an old server with no tables is set up, and a day that it refuses to drop is deleted', async () => {
  const server = await startLoneServer('<max_partition_size_to_drop>1</max_partition_size_to_drop>');
  onTestFinished(server.stop);
  const store = `clickhouse:${server.url}/default`;
  const { send, find } = await startCollect(['--store', store]);
  const records = manyRecords(10);
  await send(records);
  expect(await find()).toEqual(records);
  const [{ partition }] = await sql(server.url, 'SELECT partition FROM system.parts');
  const dropping = sql(server.url, `ALTER TABLE emlog_records DROP PARTITION ${partition}`);
  await expect(dropping).rejects.toThrow('size_to_drop');

  const { archive, close } = openStore(store);
  onTestFinished(close);
  while (await archive.prune({ receivedBefore: Date.now() + 86_400_000, bytes: Infinity }));
  expect(await find()).toEqual([]);
});

test('error groups can be searched with more matches than a query of the default size can name', async () => {
  const server = await startLoneServer();
  onTestFinished(server.stop);
  const { send, get } = await startCollect(['--store', `clickhouse:${server.url}/default`]);
  const failure = (index) => ({ severity: 'error', message: index % 10 ? 'Rate lock failed' : 'Other' });
  await send(manyRecords(12_000, failure));
  expect((await get('groups', { q: 'lock' })).groups).toMatchObject([{ count: 10_800 }]);
});

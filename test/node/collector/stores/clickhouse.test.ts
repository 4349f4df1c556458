// What needs no ClickHouse. The rest is in the full suite.
import { openStore } from 'emlog/collector';
import { cpSync, mkdirSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { clusterDdl } from '../../../../src/node/collector/stores/clickhouse/schema.js';
import { documentedDdl } from '../../../support/clickhouse.js';
import { listen, runCollect, scratchFolder } from '../../../support/collector.js';

test("the manual's DDL is the code's", () => {
  expect(documentedDdl()).toEqual(clusterDdl('logs', 'emlog'));
});

test('says in one line what to install when the client is missing', async () => {
  const folder = scratchFolder();
  for (const name of ['dist/esm', 'package.json']) cpSync(name, join(folder, name), { recursive: true });
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('node_modules/ulid'), join(folder, 'node_modules/ulid'));
  const command = [process.execPath, join(folder, 'dist/esm/node/cli/main.js')];
  const { exited, output } = runCollect(['--store', `clickhouse:${await listen()}`], {
    command,
    env: { NODE_PATH: '' },
  });
  expect(await exited).toBe(2);
  expect(output.stderr).toMatch(/^.*npm install @clickhouse\/client\n$/);
});

test.each([
  ['is refused', (host) => `http://ann:secret@${host}/logs`, 'Authentication failed'],
  ['has a bare slash', (host) => `http://ann:1/secret@${host}`, 'percent-encoded'],
  ['has a bare percent sign', (host) => `http://ann:secret%@${host}`, 'percent-encoded'],
  ['comes with no scheme', (host) => `ann:secret@${host}`, 'like clickhouse:http://'],
  ['is in the query', (host) => `http://${host}?access_token=secret`, 'ch_SETTING'],
])('a password that %s gets one line, and is not printed', async (_, urlOf, reason) => {
  const server = await listen((_request, response) => response.writeHead(403).end('Authentication failed'));
  const { exited, output } = runCollect(['--store', `clickhouse:${urlOf(new URL(server).host)}`]);
  expect(await exited).toBe(2);
  expect(output.stderr.split('\n')).toEqual([expect.stringContaining(reason), '']);
  expect(output.stderr + output.stdout).not.toContain('secret');
});

test("an insert waits for the shards and is never deferred, whatever the user's settings", async () => {
  let insert;
  const url = await listen((request, response) => {
    const { searchParams } = new URL(request.url, url);
    if (searchParams.has('query')) insert = Object.fromEntries(searchParams);
    const row = { name: 'emlog_format', version: '26.1.1' };
    request.resume().on('end', () => response.end(`${JSON.stringify(row)}\n`));
  });
  const store = openStore(
    `clickhouse:${url}?ch_async_insert=1&ch_insert_distributed_sync=0&ch_insert_quorum=2`,
  );
  onTestFinished(store.close);
  await store.append([{ id: 'A', time: 0, line: '{}' }]);
  expect(insert).toMatchObject({ insert_distributed_sync: '1', async_insert: '0', insert_quorum: '2' });
});

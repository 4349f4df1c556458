import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { CLI, record, startCollect } from '../../../support/collector.js';
import { installAside } from '../../../support/install-aside.js';

let node;
beforeAll(() => void (node = join(installAside('node@22'), 'node_modules/node/bin/node')));

test("the stores pass their tests on Node's own SQLite", () => {
  const vitest = [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--project=quick',
    'test/node/collector/stores/stores.test.ts',
    'test/node/collector/stores/sqlite/search-index.test.ts',
  ];
  const { status, stdout, stderr } = spawnSync(node, vitest, { encoding: 'utf8' });
  expect(status, stdout + stderr).toBe(0);
});

test("emlog collect uses Node's own SQLite by default, with no warning", async () => {
  const { send, find, child, exited, output } = await startCollect([], { command: [node, CLI] });
  const sent = record();
  await send([sent]);
  expect(await find()).toEqual([sent]);
  child.kill();
  expect([await exited, output.stderr]).toEqual([0, '']);
});

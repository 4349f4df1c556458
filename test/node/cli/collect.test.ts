import { execFileSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import {
  CLI,
  listen,
  manyRecords,
  ndjson,
  record,
  runCollect,
  scratchFolder,
  startCollect,
} from '../../support/collector.js';

const PATIENTLY = { timeout: 30_000 };

test('with no flags it listens on loopback, stores in SQLite, and prints a token that works', async () => {
  const { listening, output } = runCollect([]);
  const url = await listening;
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+$/);
  const [, token] = /store: sqlite:emlog\.db\n +token: (\S{32})\n/.exec(output.stdout);
  expect((await fetch(`${url}/v1/records`, { headers: { authorization: `Bearer ${token}` } })).status).toBe(
    200,
  );
  expect(output.stderr).toBe('');
});

test('flags and environment variables reach the collector', async () => {
  const cwd = scratchFolder();
  for (const code of ['locpip001', 'locpip002'])
    // As a PowerShell redirect writes it.
    writeFileSync(
      join(cwd, code),
      `\ufeff${JSON.stringify({ emlogCatalog: 1, types: [{ code }] })}`,
      'utf16le',
    );
  const flags = [
    '--catalog',
    'locpip001',
    '--catalog',
    'locpip002',
    '--max-line',
    '1KB',
    '--retain-days',
    'off',
  ];
  const { post, send, get } = await startCollect(flags, {
    cwd,
    env: { EMLOG_KEY: 'a,b', EMLOG_MAX_LINE: '1MB' },
  });
  expect((await post([record()])).status).toBe(401);
  const { rejected } = await send([record({ message: 'x'.repeat(1024) })], { query: '?key=b' });
  expect(rejected[0].reason).toContain('limit of 1024');
  expect((await get('catalog')).types.slice(0, 2)).toEqual([{ code: 'locpip001' }, { code: 'locpip002' }]);
});

test('with stdout as the store, nothing but records goes there', async () => {
  const { send, output } = await startCollect(['--store', 'stdout']);
  const sent = manyRecords(2);
  await send([...sent, sent[0]]);
  await expect.poll(() => output.stdout, PATIENTLY).toBe(ndjson(sent));
});

test('with no driver to be found, Node 20 falls back on a file and says what to install', async () => {
  const cwd = scratchFolder();
  for (const path of ['package.json', 'dist/esm', 'node_modules/ulid'])
    cpSync(path, join(cwd, path), { recursive: true });
  const flags = isBuiltin('node:sqlite') ? ['--no-experimental-sqlite'] : [];
  const command = [process.execPath, ...flags, 'dist/esm/node/cli/main.js'];
  const { send, output } = await startCollect([], { cwd, command, env: { NODE_PATH: '' } });
  const sent = [record()];
  await send(sent);
  expect(readFileSync(join(cwd, 'emlog.ndjson'), 'utf8')).toBe(ndjson(sent));
  expect(output.stderr).toMatch(/^emlog: .*npm install @photostructure\/sqlite.*\n$/);
});

test.each([
  ['a busy port', async () => ['--port', new URL(await listen()).port], /port \d+ .*already in use/],
  ['an unwritable store', () => ['--store', `sqlite:${CLI}/logs.db`], /cannot write to the store .*logs\.db/],
  ['a missing catalog', () => ['--catalog', 'nowhere.json'], /cannot read nowhere\.json: no such file/],
  ['a module as the catalog', () => ['--catalog', 'log.ts'], /publish it first: emlog catalog log\.ts/],
  ['a bad size', () => ['--retain-size', 'lots'], /--retain-size.*such as 500MB/],
  ['a size to retain with no unit', () => ['--retain-size', '10'], /--retain-size.*with its unit/],
])('%s gets one clear line', async (_, flags, reason) => {
  const { exited, output } = runCollect(await flags());
  expect(await exited).toBe(2);
  expect(output.stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(reason)]);
});

test('SIGKILL under load loses nothing that was acknowledged', async () => {
  const { send, child, exited, cwd } = await startCollect();
  const acknowledged = [];
  async function sendUntilKilled() {
    for (;;) {
      const batch = manyRecords(50);
      await send(batch);
      if (acknowledged.push(...batch) >= 3000) child.kill('SIGKILL');
    }
  }
  await Promise.allSettled(Array.from({ length: 8 }, sendUntilKilled));
  await exited;
  const kept = new Set((await (await startCollect([], { cwd })).find()).map(({ id }) => id));
  expect(acknowledged.filter(({ id }) => !kept.has(id))).toEqual([]);
});

test('SIGTERM lets an upload finish, acknowledges it, and then exits', async () => {
  const { url, child, exited, cwd, request: ask } = await startCollect(['--store', 'file:logs.ndjson']);
  const upload = request(`${url}/v1/emlog`, { method: 'POST', headers: { expect: '100-continue' } });
  await once(upload, 'continue');
  child.kill('SIGTERM');
  await vi.waitFor(() => expect(ask('/v1/health')).rejects.toThrow(), PATIENTLY);
  const body = ndjson([record()]);
  const [response] = await once(upload.end(body), 'response');
  expect([response.resume().statusCode, await exited]).toEqual([200, 0]);
  expect(readFileSync(join(cwd, 'logs.ndjson'), 'utf8')).toBe(body);
});

test.each(['sqlite:logs.db', 'file:logs.ndjson'])(
  'a full disk under %s answers 503 and loses nothing',
  async (store) => {
    // To a process, a limit on file size is a disk that fills up.
    const command = ['sh', '-c', 'ulimit -f 1000 && exec "$@"', 'sh', process.execPath, CLI];
    const { post, request, child, exited, cwd, output } = await startCollect(['--store', store], { command });
    const acknowledged = [];
    let batch, response;
    while ((response = await post((batch = manyRecords(100)))).ok) acknowledged.push(...batch);
    expect([response.status, (await request('/v1/health')).status]).toEqual([503, 503]);
    expect((await post(batch)).status).toBe(503);
    child.kill('SIGKILL');
    await exited;
    expect(output.stderr).toContain('the store failed');

    const { send } = await startCollect(['--store', store], { cwd });
    expect(acknowledged).not.toEqual([]);
    expect(await send(acknowledged)).toMatchObject({ accepted: 0 });
  },
);

test.each([
  ['import', '--input-type=module', `import { createCollector } from 'emlog/collector';`],
  ['require', '--input-type=commonjs', `const { createCollector } = require('emlog/collector');`],
])('through %s, SQLite is not loaded early, and an idle collector lets the process end', (_, flag, load) => {
  const script = `${load}
    const loaded = [...process.moduleLoadList, ...process.report.getReport().sharedObjects];
    console.log(loaded.some((name) => /sqlite$|sqlite.*\\.node$/.test(name)));
    createCollector({ store: ${JSON.stringify(`sqlite:${scratchFolder()}/logs.db`)} })
      .fetch(new Request('http://localhost/v1/emlog', { method: 'POST', body: '${JSON.stringify(record())}' }))
      .then((response) => console.log(String(response.status)));`;
  expect(execFileSync(process.execPath, [flag, '-e', script], { encoding: 'utf8' })).toMatch(
    /false.*\n200\n/,
  );
});

test('an app that exits in the middle of a commit keeps its own exit status', () => {
  const script = `
    import { createCollector } from 'emlog/collector';
    const body = ${JSON.stringify(ndjson([record({ id: undefined })]))}.repeat(1000);
    const post = ({ fetch }) => fetch(new Request('http://localhost/v1/emlog', { method: 'POST', body }));
    const folder = ${JSON.stringify(scratchFolder())};
    const collectors = [1, 2, 3].map((name) => createCollector({ store: 'sqlite:' + folder + '/' + name }));
    await Promise.all(collectors.map(post));
    await Promise.race([...collectors, ...collectors, ...collectors].map(post));
    process.exit(7);`;
  const { status, stderr } = spawnSync(process.execPath, ['--input-type=module', '-e', script], {
    encoding: 'utf8',
  });
  expect([status, stderr]).toEqual([7, '']);
});

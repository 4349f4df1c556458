import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { startFaultyCollector } from '../support/faulty-collector.js';
import { installAside } from '../support/install-aside.js';
import { createWorkspace, run, startServer } from '../support/installed-package.js';
import { parseRecords } from '../support/records.js';

const OLD_NODE = 'node@22.2.0';
const USERS = ['ann', 'bob', 'cy'];
const NO_UPDATE_CHECKS = { DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };

let workspace, project;

beforeAll(async () => {
  workspace = createWorkspace();
  project = await workspace.install(await workspace.tarball(), 'test/package/fixtures/runtimes');
});
afterAll(() => workspace.remove());

/** Sends overlapping requests, and checks what each user's request logged. */
async function expectScopedRecords(url, output, hasAsyncContext = true) {
  const send = (user) =>
    fetch(url, { method: 'POST', body: user, headers: { 'x-user': user }, redirect: 'manual' });
  const responses = await Promise.all(USERS.map(send));
  await vi.waitFor(() => expect(parseRecords(output())).toHaveLength(3 * USERS.length), 30_000);

  for (const [index, user] of USERS.entries()) {
    const correlationId = responses[index].headers.get('x-correlation-id');
    const own = parseRecords(output()).filter(({ userId }) => userId === user);
    expect(own.map((record) => record.correlationId)).toEqual(own.map(() => correlationId));
    expect(own.sort((a, b) => (a.id < b.id ? -1 : 1))).toMatchObject([
      {
        puilog001: { user, password: '[Redacted]' },
        exception: { message: 'outer', cause: { message: 'inner' } },
      },
      ...(hasAsyncContext ? [{ message: 'from the module', puilog001: { user } }] : []),
      { puisrv001: { method: 'POST', url: '/', status: 303 } },
    ]);
  }
}

describe.each([
  { runtime: 'node@20', servers: ['node-server.js'] },
  // The last release with no `process.getBuiltinModule`.
  { runtime: OLD_NODE, servers: ['node-server.js', 'fetch-on-node-server.js'] },
  { runtime: 'node@22', servers: ['node-server.js'] },
  { runtime: 'node@24', servers: ['node-server.js'] },
  // Bun tells of a rejection only to a listener, which would then count as having handled it.
  { runtime: 'bun@1', servers: ['node-server.js', 'fetch-server.js'], crashes: ['throw'] },
  {
    runtime: 'deno@2',
    servers: ['node-server.js', 'fetch-server.js'],
    flags: ['run', '--allow-net=127.0.0.1'],
    // Deno emits no `exit` event when it crashes.
    sendsAtCrash: false,
  },
])('$runtime', ({ runtime, servers, flags = [], crashes = ['throw', 'reject'], sendsAtCrash = true }) => {
  const command = () => join(installAside(runtime), 'node_modules/.bin', runtime.split('@')[0]);

  test.each(servers)('%s gives each request its own user and id', async (file) => {
    const server = await startServer(command(), [...flags, file], project, NO_UPDATE_CHECKS);
    onTestFinished(server.stop);
    await expectScopedRecords(server.url, () => server.stdout);
  });

  test.each(crashes)(
    'an uncaught %s is logged after the earlier lines, and still ends the process',
    async (how) => {
      const collector = await startFaultyCollector();
      onTestFinished(collector.stop);
      const code = how === 'throw' ? 'puisrv004' : 'puisrv005';
      const options = { cwd: project, env: { ...process.env, ...NO_UPDATE_CHECKS } };
      const args = [...flags, 'crash.js', how, collector.url];
      const { code: status, stdout } = await promisify(execFile)(command(), args, options).catch(
        (error) => error,
      );
      expect(status).toBe(1);
      if (sendsAtCrash) expect(await collector.records()).toEqual(parseRecords(stdout));
      expect(parseRecords(stdout)).toMatchObject([
        { message: 'about to fail' },
        { code, exception: { message: 'boom' } },
      ]);
    },
  );
});

describe(OLD_NODE, () => {
  const node = () => join(installAside(OLD_NODE), 'node_modules/.bin/node');
  const EMLOG = 'node_modules/emlog/dist/esm/node/cli/main.js';

  test.each(['flush', 'idle', 'exit'])('a program that ends by %s delivers what it printed', async (how) => {
    const collector = await startFaultyCollector();
    onTestFinished(collector.stop);
    const printed = parseRecords(await run(node(), ['ending.js', how, collector.url], project));
    expect(printed).toMatchObject([{ message: 'last words', userId: 'ann' }]);
    expect(await collector.records()).toEqual(printed);
  });

  test('the command line collects, imports, validates and prints', async () => {
    const collect = [EMLOG, 'collect', '--port', '0', '--store', 'file:collected.ndjson'];
    const collector = await startServer(node(), collect, project);
    onTestFinished(collector.stop);
    const emlog = (...args) => run(node(), [EMLOG, ...args], project);
    writeFileSync(join(project, 'app.log'), await run(node(), ['ending.js', 'idle'], project));

    await emlog('import', 'app.log', '--url', `${collector.url}/v1/emlog`);
    await emlog('validate', 'collected.ndjson');
    expect(await emlog('pretty', 'collected.ndjson')).toContain('last words');
  });
});

test.each([
  ['with nodejs_compat', ['nodejs_compat'], true],
  ['with no AsyncLocalStorage', [], false],
])(
  'workerd %s gives each request its own user and id',
  async (_setup, compatibilityFlags, hasAsyncContext) => {
    const [{ output }] = await build({
      root: project,
      configFile: false,
      logLevel: 'error',
      // The conditions that Wrangler uses.
      resolve: { conditions: ['workerd', 'worker', 'browser'] },
      build: { write: false, lib: { entry: 'worker.js', formats: ['es'] } },
    });
    const { Miniflare } = createRequire(join(installAside('miniflare@4'), 'package.json'))('miniflare');
    let printed = '';
    const miniflare = new Miniflare({
      script: output[0].code,
      modules: true,
      compatibilityDate: '2025-10-01',
      compatibilityFlags,
      host: '127.0.0.1',
      port: 0,
      cf: false,
      telemetry: { enabled: false },
      handleRuntimeStdio: (...streams) =>
        streams.forEach((stream) => stream.on('data', (chunk) => (printed += chunk))),
    });
    onTestFinished(() => miniflare.dispose());
    await expectScopedRecords(await miniflare.ready, () => printed, hasAsyncContext);
  },
);

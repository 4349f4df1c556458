// The plugin in real dev servers and builds, started as a user starts them.
import { expect, test as base } from '@playwright/test';
import { createCollector } from 'emlog/collector';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { createServer } from 'node:http';
import { isBuiltin } from 'node:module';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { CHECKOUT } from '../../support/installed-package.js';

const RELEASE = { appName: 'shop', appVersion: '1.4.0' };
const TOKEN = 'test-token';
/** Set VITE_PACKAGE to the folder of another version of Vite to try that one. */
const VITE = process.env.VITE_PACKAGE ?? join(CHECKOUT, 'node_modules/vite');
const VITE_BIN = 'node_modules/vite/bin/vite.js';
const CULPRIT = "log.error('checkout failed', new Error(cart.name));";

const APP = {
  'package.json': '{"type":"module"}',
  'index.html':
    '<!doctype html><html><head><meta charset="utf-8"><title>Shop</title></head>' +
    '<body><script type="module" src="/src/main.ts"></script></body></html>',
  'src/main.ts': `import { createLogger } from 'emlog';
    import { instrument } from 'emlog/browser';
    interface Cart {
      name: string;
    }
    const log = createLogger({ team: 'WEB', ...${JSON.stringify(RELEASE)}, collector: '/v1/emlog' });
    instrument(log);
    const cart: Cart = { name: 'empty cart' };
    ${CULPRIT}
    void log.flush();`,
};

const configWith = (options = {}, config = {}) => ({
  'vite.config.js': `import { emlog } from 'emlog/vite';
    export default { plugins: [emlog(${JSON.stringify(options)})], ...${JSON.stringify(config)} };`,
});

const test = base.extend({
  /** A project with a copy of the package. Only with `sqlite` does it have the optional driver. */
  async app({ browserName }, use) {
    const folder = fs.realpathSync(fs.mkdtempSync(join(tmpdir(), `emlog-vite-${browserName}-`)));
    const started = [];
    function place(name) {
      fs.mkdirSync(dirname(join(folder, name)), { recursive: true });
      return join(folder, name);
    }
    const link = (name, target = join(CHECKOUT, 'node_modules', name)) =>
      fs.symlinkSync(target, place(`node_modules/${name}`), 'junction');
    for (const name of ['package.json', 'dist/esm'])
      fs.cpSync(join(CHECKOUT, name), place(`node_modules/emlog/${name}`), { recursive: true });
    for (const name of ['ulid', 'idb-keyval', 'vitest', '@photostructure/sqlite']) link(name);
    link('vite', VITE);

    function write(files) {
      for (const [name, text] of Object.entries(files)) fs.writeFileSync(place(name), text);
    }
    function start(...args) {
      const env = { ...process.env, NO_COLOR: '1', FORCE_COLOR: undefined, NODE_ENV: undefined };
      const child = spawn(process.execPath, args, { cwd: folder, env });
      const run = { child, output: '', exited: once(child, 'close').then(([status]) => status) };
      for (const stream of [child.stdout, child.stderr]) stream.on('data', (text) => (run.output += text));
      run.printed = async (pattern) => {
        await expect.poll(() => run.output, { timeout: 60_000 }).toMatch(pattern);
        return pattern.exec(run.output)[1];
      };
      started.push(run);
      return run;
    }
    async function build(...flags) {
      const run = start(VITE_BIN, 'build', ...flags);
      expect(await run.exited, run.output).toBe(0);
      const maps = fs.readdirSync(place('dist'), { recursive: true }).filter((name) => name.endsWith('.map'));
      return { maps, lines: run.output.split('\n').filter((line) => line.includes('emlog:')) };
    }

    write(APP);
    await use({ folder, write, start, build, dev: () => start(VITE_BIN, '--host', '127.0.0.1') });
    await Promise.all(started.map(({ child, exited }) => child.kill() && exited));
    fs.rmSync(folder, { recursive: true, force: true });
  },

  /** A collector that also serves the app's build. */
  async site({ app }, use) {
    const collector = createCollector({ store: `sqlite:${app.folder}/site.db`, token: TOKEN });
    const server = createServer((req, res) =>
      collector.handler(req, res, () => {
        const file = join(app.folder, 'dist', req.url === '/' ? 'index.html' : req.url);
        if (!fs.existsSync(file)) return res.writeHead(404).end();
        res.setHeader('content-type', file.endsWith('.js') ? 'text/javascript' : 'text/html');
        res.end(fs.readFileSync(file));
      }),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    await use(`http://127.0.0.1:${server.address().port}`);
    server.close().closeAllConnections();
    await collector.close();
  },
});

async function expectCulpritInViewer(page, link) {
  await expect(async () => {
    await page.goto('about:blank');
    await page.goto(link);
    await page.getByText('checkout failed').first().click({ timeout: 3000 });
  }).toPass();
  await expect(page.locator('.culprit').first()).toHaveText(CULPRIT);
  await expect(page.getByText(/^src\/main\.ts:9:/)).toBeVisible();
}

test('the printed link shows the first record and its source, under a base and after a restart', async ({
  app,
  page,
  context,
}) => {
  app.write(configWith({}, { base: '/shop/' }));
  const server = app.dev();
  const link = await server.printed(/emlog: +(http\S+\/shop\/\S+#token=\S+)\n/);
  await page.goto(new URL('/shop/', link).href);
  await expectCulpritInViewer(await context.newPage(), link);

  app.write(configWith({ collector: {} }, { base: '/shop/' }));
  await server.printed(/server restarted/);
  await page.goto(new URL('/shop/', link).href);
  await expectCulpritInViewer(await context.newPage(), link);
  expect(server.output.match(/emlog:/g)).toHaveLength(1);

  // SQLite removes its write-ahead log when the last connection closes.
  server.child.kill();
  await server.exited;
  expect(fs.readdirSync(join(app.folder, 'node_modules/.cache/emlog'))).toEqual(['emlog.db']);
});

test('plain JavaScript is shown as it was written, not as Vite serves it', async ({ app, page, context }) => {
  const imports = "import { createLogger } from 'emlog';";
  app.write({
    ...configWith(),
    'index.html': APP['index.html'].replace('main.ts', 'main.js'),
    'src/main.js': `${imports}
      const log = createLogger({ team: 'WEB', ...${JSON.stringify(RELEASE)}, collector: '/v1/emlog' });
      log.error('checkout failed', new Error(import.meta.env.MODE));`,
  });
  const link = new URL(await app.dev().printed(/emlog: +(http\S+)\n/));
  const headers = { authorization: `Bearer ${link.hash.replace('#token=', '')}` };
  const read = async (path) => (await context.request.get(new URL(path, link).href, { headers })).json();
  await page.goto(link.origin);
  await expect.poll(async () => (await read('records')).records.length).toBeGreaterThan(0);
  const { stacks } = await read(`stacks?id=${(await read('records')).records[0].record.id}`);
  const { line, source } = stacks[0].frames[0].original;
  expect([line, source.lines[0]]).toEqual([3, imports]);
});

test('a store in the project is not served and causes no reload, and the app keeps its /v1', async ({
  app,
  page,
}) => {
  app.write({ ...configWith({ collector: { store: 'sqlite:logs.db' } }), 'public/v1/records': 'mine' });
  const server = app.dev();
  const { origin } = new URL(await server.printed(/emlog: +(\S+)\n/));
  const stored = page.waitForResponse(/v1\/emlog/);
  await page.goto(origin);
  expect((await stored).ok()).toBe(true);

  const paths = [
    '/logs.db',
    '/logs.db-wal',
    '/%6cogs.db?raw',
    `/@fs${app.folder}/logs.db`,
    '/__emlog/v1/records',
  ];
  const statuses = await Promise.all(paths.map(async (path) => (await fetch(origin + path)).status));
  expect(statuses).toEqual([403, 403, 403, 403, 401]);
  expect(await (await fetch(`${origin}/v1/records`)).text()).toBe('mine');

  // Chromium may never close a page that is caught reloading from a server that has gone.
  await page.close();
  app.write({ 'src/main.ts': '' });
  await server.printed(/page reload src\/main/);
  expect(server.output).not.toContain('logs.db');
});

test('in middleware mode the first request brings the link', async ({ app, page, context }) => {
  app.write({
    ...configWith(),
    'server.js': `import http from 'node:http';
      import { createServer } from 'vite';
      const server = http.createServer();
      const vite = await createServer({ server: { middlewareMode: true, hmr: { server } } });
      server.on('request', vite.middlewares).listen(0, '127.0.0.1', () => console.log('port', server.address().port));`,
  });
  const server = app.start('server.js');
  await page.goto(`http://127.0.0.1:${await server.printed(/port (\d+)\n/)}`);
  await expectCulpritInViewer(await context.newPage(), await server.printed(/emlog: +(\S+)\n/));
});

test('with no SQLite driver, records are printed with the way to get the viewer', async ({ app, page }) => {
  test.skip(isBuiltin('node:sqlite'), 'This Node has a driver of its own.');
  fs.rmSync(join(app.folder, 'node_modules/@photostructure/sqlite'));
  app.write(configWith());
  const server = app.dev();
  await page.goto(await server.printed(/Local: +(\S+)\n/));
  await server.printed(/checkout failed/);
  expect(server.output).toContain('npm install @photostructure/sqlite');
});

test('under Vitest the plugin takes no part', async ({ app }) => {
  app.write({
    'vite.config.js': `import { emlog } from 'emlog/vite';
      const listPlugins = { name: 'list', configResolved: ({ plugins }) => console.log(plugins.map(({ name }) => name).join()) };
      export default { plugins: [emlog(), listPlugins] };`,
    'a.test.js': "import { test } from 'vitest'; test('passes', () => {});",
  });
  const run = app.start('node_modules/vitest/vitest.mjs', 'run');
  expect(await run.exited, run.output).toBe(0);
  expect(run.output).toContain(',list,');
  expect(run.output).not.toContain('emlog:');
});

test("a build's maps, a worker's too, reach the collector and leave the public folder", async ({
  app,
  site,
  page,
  context,
}) => {
  app.write({
    ...configWith(
      { sourceMaps: { url: site, token: TOKEN, ...RELEASE, publish: false } },
      { build: { sourcemap: true } },
    ),
    'src/main.ts': `${APP['src/main.ts']}\nnew Worker(new URL('./worker.ts', import.meta.url));`,
    'src/worker.ts': 'postMessage(1 as number);',
    'public/vendor.js.map': '{}',
  });
  expect(await app.build()).toEqual({
    maps: ['vendor.js.map'],
    lines: ['emlog: registered 2 source maps of shop 1.4.0'],
  });
  const assets = join(app.folder, 'dist/assets');
  for (const name of fs.readdirSync(assets))
    expect(fs.readFileSync(join(assets, name), 'utf8')).not.toContain('sourceMappingURL');
  await page.goto(site);
  await expectCulpritInViewer(await context.newPage(), `${site}/v1/viewer#token=${TOKEN}`);
});

test('a failed upload is one line, and maps stay only if the config asked for them', async ({
  app,
  site,
}) => {
  const cases = [
    [{ url: site, token: 'wrong' }, {}, 'the token is wrong', 0],
    [{ url: 'logs', token: TOKEN }, { build: { sourcemap: true } }, 'sourceMaps.url must be a URL', 1],
    [{ url: site, token: '' }, {}, 'EMLOG_TOKEN', 0],
  ];
  for (const [collector, config, reason, mapsLeft] of cases) {
    app.write(configWith({ sourceMaps: { ...collector, ...RELEASE } }, config));
    const { lines, maps } = await app.build();
    expect(lines).toEqual([expect.stringMatching(`shop 1.4.0 were not registered: .*${reason}`)]);
    expect(maps).toHaveLength(mapsLeft);
  }
});

test('an early error is kept under a CSP, in development and in a build', async ({ app, site, page }) => {
  const head = `<meta charset="utf-8"><meta http-equiv="Content-Security-Policy" content="script-src 'nonce-n0'">`;
  app.write({
    ...configWith({}, { html: { cspNonce: 'n0' } }),
    'index.html': `<!doctype html><!-- <meta charset="latin1"> --><head>${head}
      <script>throw new Error('too early')</script></head>`,
  });
  await app.build();
  const link = new URL(await app.dev().printed(/emlog: +(\S+)\n/));
  for (const origin of [site, link.origin]) {
    const response = await page.goto(origin);
    expect(await response.text()).toContain('<meta charset="utf-8"><script nonce="n0">');
    const kept = () => globalThis[Symbol.for('emlog')].earlyFailures.map(({ event }) => event.error.message);
    expect(await page.evaluate(kept)).toEqual(['too early']);
  }
});

test("given the app's logger, a build reports a page whose bundle is missing", async ({
  app,
  site,
  page,
}) => {
  app.write({
    'vite.config.js': `import { createLogger } from 'emlog';
      import { emlog } from 'emlog/vite';
      const log = createLogger({ team: 'WEB', ...${JSON.stringify(RELEASE)}, collector: '/v1/emlog' });
      export default { plugins: [emlog({ log })] };`,
  });
  await app.build();
  fs.rmSync(join(app.folder, 'dist/assets'), { recursive: true });
  const stored = page.waitForResponse(/v1\/emlog/);
  await page.goto(site);
  expect(await (await stored).json()).toMatchObject({ accepted: 1 });
});

import { createCollector } from 'emlog/collector';
import { symlinkSync } from 'node:fs';
import { build } from 'vite';
import { describe, expect, onTestFinished, test } from 'vitest';
import { emlog, project, startNode } from '../../../support/cli.js';
import { clientOf, listen, record, scratchFolder, TOKEN } from '../../../support/collector.js';
import { APP } from '../../../support/records.js';

const RELEASE = { appName: APP.appName, appVersion: APP.appVersion };

/** Maps columns 1 to 10 of the script's first line to the source's first line, and the rest to its second. */
const mapOf = (source, fields) => ({
  version: 3,
  sources: [source],
  sourcesContent: ['first();\nsecond();'],
  mappings: 'AAAA,UACA',
  ...fields,
});

function mount(store = `sqlite:${scratchFolder()}/logs.db`) {
  const collector = createCollector({ store, token: TOKEN });
  onTestFinished(collector.close);
  const client = clientOf(collector);

  const put = (file, map, release = RELEASE) =>
    client.request(`/v1/sourcemaps?${new URLSearchParams({ ...release, file })}`, {
      method: 'PUT',
      headers: { authorization: `Bearer ${TOKEN}` },
      body: typeof map === 'string' ? map : JSON.stringify(map),
    });

  async function stacksOf(fields) {
    const sent = record(fields);
    await client.send([sent]);
    return (await client.get('stacks', { id: sent.id })).stacks;
  }

  async function resolved(stack) {
    const [{ frames }] = await stacksOf({ exception: { name: 'Error', message: '', stack } });
    return frames.map(({ original }) => original && `${original.file}:${original.line}`);
  }

  return { ...client, collector, put, stacksOf, resolved };
}

const v8Stack = (...files) => files.map((file) => `    at f (${file}:1:11)`).join('\n');

test("each engine's stack is resolved, with columns counted from 1", async () => {
  const { put, resolved } = mount();
  await put('app.js', mapOf('../src/a.ts'));
  const url = 'https://example.com/@team/app.js';
  const stacks = [
    `Error: see ${url}:1:11\n    at new Xe (${url}:1:10)\n    at Array.map (<anonymous>)\n    at async ${url}:1:11`,
    `Xe/<@${url}:1:10\nasync*@${url}:1:11\n`,
    `global code@${url}:1:10\nmap@[native code]\n${url}:1:11`,
    `at Xe (${url}:1:10)\r\n    at ${url}:1:11`,
  ];
  for (const stack of stacks) expect(await resolved(stack), stack).toEqual(['src/a.ts:1', 'src/a.ts:2']);
});

test('a map serves earlier records of its own version only, until it is replaced or deleted', async () => {
  const { put, send, get } = mount();
  const sent = record({ exception: { name: 'Error', message: '', stack: v8Stack('/app.js') } });
  const original = async () => (await get('stacks', { id: sent.id })).stacks[0].frames[0].original;
  await send([sent]);
  await put('app.js', mapOf('other.ts'), { ...RELEASE, appVersion: 'other' });
  expect(await original()).toBeUndefined();

  await put('app.js', mapOf('webpack://shop/./src/a.ts'));
  expect(await original()).toEqual({
    ...{ file: 'src/a.ts', line: 2, column: 1, isLibrary: false },
    source: { firstLine: 1, lines: ['first();', 'second();'] },
  });
  await put('app.js', `\ufeff)]}'\n${JSON.stringify(mapOf('b.ts', { ignoreList: [0] }))}`);
  expect(await original()).toMatchObject({ file: 'b.ts', isLibrary: true });
  expect(await get('sourcemaps', RELEASE, 'DELETE')).toEqual({ deleted: 1 });
  expect(await original()).toBeUndefined();
});

test('causes, members and errors in the data are resolved, whatever stands beside them', async () => {
  const { put, stacksOf } = mount();
  const sections = [{ offset: { line: 0, column: 0 }, map: mapOf('a.ts') }];
  await put('app.js', { version: 3, sections });
  const stack = v8Stack('/app.js');
  const stacks = await stacksOf({
    exception: {
      name: 'AggregateError',
      message: '',
      stack,
      cause: { stack },
      errors: [null, { stack: 7 }, { stack }],
    },
    locpip001: { componentStack: stack },
  });
  expect(Object.fromEntries(stacks.map(({ path, frames }) => [path, frames[0].original.file]))).toEqual({
    'exception.stack': 'a.ts',
    'exception.cause.stack': 'a.ts',
    'exception.errors.2.stack': 'a.ts',
    'locpip001.componentStack': 'a.ts',
  });
});

test('a script is matched by its path, and never to the map of a namesake', async () => {
  const { put, resolved } = mount();
  const files = [
    'admin/index.js',
    'shop/index.js',
    'eu/shop/index.js',
    'client/assets/a.js',
    '(my app)/[id].js',
  ];
  for (const file of files) await put(file, mapOf(file));
  const expected = {
    'https://cdn.example.com/v7/admin/index.js?t=/shop/index.js#x': 'admin/index.js:2',
    'https://example.com/shop/index.js': 'shop/index.js:2',
    'https://example.com/eu/shop/index.js': 'eu/shop/index.js:2',
    'https://example.com/assets/a.js': 'client/assets/a.js:2',
    'https://example.com/(my%20app)/%5Bid%5D.js': '(my app)/[id].js:2',
    'C:\\srv\\admin\\index.js': 'admin/index.js:2',
    'https://example.com/index.js': undefined,
    'https://example.com/blog/index.js': undefined,
    'https://example.com/%E0/myshop/index.js': undefined,
  };
  expect(await resolved(v8Stack(...Object.keys(expected)))).toEqual(Object.values(expected));
});

test('paths are shown decoded', async () => {
  const { put, resolved } = mount();
  await put('%5Fa.js', mapOf('turbopack:///%5Bproject%5D/app/%5Bid%5D/caf%C3%A9%20100%.tsx'));
  expect(await resolved(v8Stack('https://example.com/%255Fa.js', '/srv/%5Fa.js'))).toEqual(
    Array(2).fill('app/[id]/café 100%.tsx:2'),
  );
});

test('a frame that names a source gets its lines, unless the source is in doubt', async () => {
  const { put, stacksOf } = mount();
  await put('a-stub.js', mapOf('turbopack:///[project]/app/[id]/page.tsx', { sourcesContent: ['stub'] }));
  const sections = ['../../app/%5Bid%5D/page.tsx', 'webpack://shop/./lib/db.ts', '../index.js'].map(
    (source, line) => ({ offset: { line, column: 0 }, map: mapOf(source) }),
  );
  await put('chunks/b.js', { version: 3, sections });
  await put('c.js', mapOf('../other/page.tsx'));
  const expected = {
    '/srv/app/[id]/page.tsx:2:3': 'app/[id]/page.tsx',
    'file:///srv/app/%5Bid%5D/page.tsx:2:3': 'app/[id]/page.tsx',
    '../app/[id]/page.tsx:2:3': 'app/[id]/page.tsx',
    'webpack://shop/lib/db.ts:2:3': 'lib/db.ts',
    'C:\\srv\\lib\\db.ts:2:3': 'lib/db.ts',
    '/srv/lib/db.ts:9:3': undefined,
    'page.tsx:2:3': undefined,
    '/srv/node_modules/express/index.js:2:3': undefined,
    'https://example.com/lib/db.ts:2:3': undefined,
  };
  const stack = Object.keys(expected)
    .map((place) => `    at f (${place})`)
    .join('\n');
  const [{ frames }] = await stacksOf({ exception: { name: 'Error', message: '', stack } });
  expect(frames.map(({ original }) => original?.file)).toEqual(Object.values(expected));
  expect(frames[0].original).toMatchObject({
    line: 2,
    column: 3,
    source: { lines: ['first();', 'second();'] },
  });
});

test('nothing that a record or a map names is fetched or opened', async () => {
  const { put, stacksOf } = mount();
  const asked = [];
  const site = await listen((req, res) => res.end(String(asked.push(req.url))));
  const folder = project({ 'a.ts': 'private', 'b.js.map': JSON.stringify(mapOf('b.ts')) });
  await put('local.js', mapOf(`${folder}/a.ts`, { sourcesContent: undefined }));
  await put('remote.js', mapOf(`${site}/a.ts`, { sourcesContent: undefined }));
  await put('index.js', { version: 3, sections: [{ offset: { line: 0, column: 0 }, url: `${site}/a.map` }] });

  const stack = v8Stack('/local.js', '/remote.js', '/index.js', `${site}/b.js`, `${folder}/b.js`);
  const [{ frames }] = await stacksOf({ exception: { name: 'Error', message: '', stack } });
  expect(frames.map(({ original }) => original?.line)).toEqual([2, 2, undefined, undefined, undefined]);
  expect(frames.filter(({ original }) => original?.source)).toEqual([]);
  expect(asked).toEqual([]);
});

test('only so much of an outsized or senseless stack is read', async () => {
  const { put, resolved, stacksOf } = mount();
  await put('app.js', mapOf('a.ts'));
  expect(await resolved(v8Stack(...Array(5000).fill('/app.js')))).toHaveLength(200);
  expect(await resolved(`${'"@'.repeat(100_000)}:1:1\nf@/app.js:0:0\nf@/app.js:999999999:1`)).toEqual([
    undefined,
  ]);
  expect(await stacksOf({ locpip001: { all: Array(1000).fill({ stack: '' }) } })).toHaveLength(32);
});

test('a bad map is refused by its name and its fault', async () => {
  const { put, get } = mount();
  const faults = [
    ['<html>', 'JSON'],
    ['null', 'must hold a map'],
    [mapOf('a', { version: 2 }), 'version'],
    [mapOf(7), 'sources'],
    [mapOf('a', { sourcesContent: [{}] }), 'sourcesContent'],
    [mapOf('a', { mappings: 'A!' }), 'mappings'],
    [{ version: 3, sections: [{ offset: { line: 1e9, column: 0 }, map: mapOf('a') }] }, 'lines'],
  ];
  for (const [map, fault] of faults) {
    const response = await put('a.js', map);
    expect([response.status, (await response.json()).error]).toEqual([
      400,
      expect.stringMatching(`^the map of a.js .*${fault}`),
    ]);
  }
  expect((await put('a.js', ' '.repeat(32 * 1024 ** 2 + 1))).status).toBe(413);
  expect(await get('sourcemaps', RELEASE)).toEqual({ maps: [] });
});

describe('emlog sourcemaps', () => {
  async function setUp(files, store) {
    const mounted = mount(store);
    const flags = [
      '--app',
      APP.appName,
      '--app-version',
      APP.appVersion,
      '--url',
      await listen(mounted.collector.handler),
    ];
    const options = { cwd: project(files), env: { EMLOG_TOKEN: TOKEN } };
    return {
      ...mounted,
      folder: options.cwd,
      run: (...args) => emlog(['sourcemaps', ...flags, ...args], options),
    };
  }
  const good = JSON.stringify(mapOf('a.ts'));

  test("registers a folder's maps, names the bad one, and deletes them again", async () => {
    const { run, get } = await setUp({
      'dist/a/x.js.map': good,
      'dist/b.js.map': '{',
      'dist/c.mjs.map': good,
      'dist/d.css.map': good,
    });
    const { status, stderr } = await run('dist');
    expect([status, stderr]).toEqual([
      1,
      expect.stringMatching(/^dist.b\.js\.map: .*not valid.*\nRegistered 2 source maps/),
    ]);
    expect((await get('sourcemaps', RELEASE)).maps.map(({ file }) => file)).toEqual(['a/x.js', 'c.mjs']);
    expect(await run('--delete')).toMatchObject({ status: 0, stderr: expect.stringContaining('Deleted 2') });
  });

  test('says so when it is a proxy that finds a map too large', async () => {
    const { run } = await setUp({ 'dist/a.js.map': good });
    const proxy = await listen((_request, response) => response.writeHead(413).end('<html>Too Large</html>'));
    expect(await run('dist', '--url', proxy)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/a\.js\.map: status 413, a proxy .* must allow a body of \d+ bytes/),
    });
  });

  test('each script gets the map that it names, holds, or has beside it', async () => {
    const map = (name, fields) => JSON.stringify(mapOf(`${name}.ts`, fields));
    const naming = (url) => `run();\n//# sourceMappingURL=${url}\n`;
    const { run, resolved } = await setUp({
      'dist/renamed.js': `${naming('0f3a.js.map')}//# debugId=1\r\n`,
      'dist/0f3a.js.map': map('renamed'),
      'dist/encoded.js': naming('../maps/%5Broot%5D%20a.map?v=1'),
      'maps/[root] a.map': map('encoded'),
      'dist/base64.js': naming(`data:application/json;charset=utf-8;base64,${btoa(map('base64'))}`),
      'dist/percent.js': naming(`data:application/json,${encodeURIComponent(map('percent'))}`),
      'dist/hidden.js': 'run("//# sourceMappingURL=0f3a.js.map");',
      'dist/hidden.js.map': map('hidden'),
      'dist/declared.js': `${naming('0f3a.js.map')}run();`,
      'dist/77c1.map': map('declared', { file: 'declared.js' }),
      'dist/absolute.js': 'run();/*# sourceMappingURL=/static/9e.js.map */',
      'dist/9e.js.map': map('absolute'),
    });
    expect(await run('dist', 'maps')).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/^Registered 7 .*\n$/),
    });
    const names = ['renamed', 'encoded', 'base64', 'percent', 'hidden', 'declared', 'absolute'];
    expect(await resolved(v8Stack(...names.map((name) => `https://example.com/${name}.js`)))).toEqual(
      names.map((name) => `${name}.ts:2`),
    );
  });

  test('says which maps and scripts lack each other, and looks nowhere but in the folders', async () => {
    const asked = [];
    const site = await listen((req, res) => res.end(String(asked.push(req.url))));
    const { run, get, folder } = await setUp({
      'dist/above.js': '//# sourceMappingURL=../private.map',
      'dist/linked.js': '//# sourceMappingURL=link.map',
      'dist/remote.js': `//# sourceMappingURL=${site}/a%20b.map`,
      'dist/stray.js.map': good,
      'private.map': good,
    });
    symlinkSync(`${folder}/private.map`, `${folder}/dist/link.map`);
    const { status, stderr } = await run('dist');
    expect([status, ...stderr.trim().split('\n').slice(1)]).toEqual([
      0,
      'warning: dist/stray.js.map belongs to no script; it is taken for stray.js',
      'warning: dist/above.js names the map ../private.map, which is not among the given files',
      'warning: dist/linked.js names the map link.map, which is not among the given files',
      `warning: dist/remote.js names the map ${site}/a b.map, which is not among the given files`,
    ]);
    expect((await get('sourcemaps', RELEASE)).maps.map(({ file }) => file)).toEqual(['stray.js']);
    expect(asked).toEqual([]);
  });

  test('a server frame has the same source whether or not Node has mapped it', async () => {
    const { run, stacksOf, folder } = await setUp({
      'package.json': '{"type":"module"}',
      'src/server.js': '// One.\n\n// Two.\n\nconsole.log(new Error("x").stack);\n',
    });
    await build({ root: folder, logLevel: 'error', build: { ssr: 'src/server.js', sourcemap: true } });
    await run('dist');
    for (const flag of ['--enable-source-maps', '--no-enable-source-maps']) {
      const { stdout: stack } = await startNode([flag, `${folder}/dist/server.js`]).exited;
      const [{ frames }] = await stacksOf({ exception: { name: 'Error', message: '', stack } });
      expect(frames[0].original, stack).toMatchObject({
        file: 'src/server.js',
        line: 5,
        source: { firstLine: 1 },
      });
    }
  });

  test('says in one line why it cannot run', async () => {
    const { run } = await setUp(
      { 'a/x.js.map': good, 'b/x.js.map': good, 'bare/x.js': '' },
      `file:${scratchFolder()}/logs`,
    );
    const reasons = [
      [['bare'], 'no .js.map files'],
      [['a', 'b'], 'both map x.js'],
      [['a', '--token', 'wrong'], 'the token is wrong'],
      [['a'], 'can only be written to'],
    ];
    for (const [args, reason] of reasons)
      expect(await run(...args)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(`^emlog: .*${reason}.*\n$`),
      });
  });
});

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformWithOxc } from 'vite';
import { expect, test } from 'vitest';
import { project, startNode } from '../support/cli.js';
import { APP, parseRecords } from '../support/records.js';

const page = readFileSync(new URL('../../docs/reference/recipes.md', import.meta.url), 'utf8');
const recipes = new Map(
  [...page.matchAll(/^## (.+)\n[^]*?^```[jt]s\n([^]*?)^```/gm)].map(([, title, code]) => [title, code]),
);
const tested = [];

const APP_LOG = `import { createLogger } from 'emlog';
  export const events = { approvalFailed: { code: 'locpip001', severity: 'error' } };
  export const log = createLogger(${JSON.stringify(APP)});`;

/** Runs the recipe of this title in an app of its own, and then `usage`, which has its exports as `recipe`. */
function testRecipe(title, { usage = '', env = {} }, check) {
  tested.push(title);
  test(`the recipe "${title}" does what it says`, async () => {
    const files = {
      'package.json': '{"name":"loans","version":"3.1.4","type":"module"}',
      'log.js': APP_LOG,
      'recipe.js': (await transformWithOxc(recipes.get(title), 'recipe.ts', { tsconfig: false })).code,
      'main.js': `import * as recipe from './recipe.js';\n${usage}`,
    };
    const cwd = project(files, ['debug', 'pino', '@photostructure']);
    const { status, stdout, stderr } = await startNode(['--no-warnings', 'main.js'], { cwd, env }).exited;
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    check(stdout, cwd);
  });
}

const logs = (expected) => (stdout) => expect(parseRecords(stdout)).toMatchObject(expected);
const prints = (expected) => (stdout) => expect(JSON.parse(stdout)).toMatchObject(expected);

testRecipe(
  'Coming from console',
  {},
  logs([
    { message: 'pricing took 12 ms' },
    { message: 'retrying', puilog001: { args: [3, ['a', 'b']] } },
    { message: 'save failed', exception: { message: 'disk full' } },
    { context: { durationMs: expect.any(String) } },
  ]),
);

testRecipe(
  'Coming from pino',
  {},
  logs([
    { message: 'signed in', puilog001: { user: { id: 7, email: '[Redacted]' } } },
    { message: 'quote failed', context: { module: 'pricing' }, exception: { message: 'no rate' } },
  ]),
);

testRecipe('Coming from winston', {}, (stdout, cwd) => {
  logs([{ puilog001: { orderId: 7 }, context: { region: 'eu' } }, { severity: 'error' }])(stdout);
  logs([{ message: 'payment failed' }])(readFileSync(join(cwd, 'errors.log'), 'utf8'));
});

testRecipe(
  'App name and version from package.json',
  { usage: `recipe.log.info('up')` },
  logs([{ appName: 'loans', appVersion: '3.1.4' }]),
);

testRecipe(
  'An awaited audit trail',
  {
    env: { LOG_LEVEL: 'error' },
    usage: `import { DatabaseSync } from '@photostructure/sqlite';
    const db = new DatabaseSync(':memory:');
    const audit = recipe.createAudit(async (sql, [$1, $2]) => db.prepare(sql).run({ $1, $2 }));
    const request = (loanId) => audit({ code: 'locpip005', severity: 'info' }, { loanId }).then(() => 'kept', () => 'refused');
    const withoutTable = await Promise.all([request('1'), request('2')]);
    db.exec('CREATE TABLE audit (id TEXT PRIMARY KEY, record TEXT)');
    const withTable = await request('3');
    const loans = db.prepare('SELECT record FROM audit').all().map(({ record }) => JSON.parse(record).locpip005.loanId);
    console.log(JSON.stringify({ withoutTable, withTable, loans }));`,
  },
  prints({ withoutTable: ['refused', 'refused'], withTable: 'kept', loans: ['1', '2', '3'] }),
);

testRecipe(
  'A tamper-evident hash',
  {
    usage: `const [a, b, c] = ['{"n":1}', '{"n":2}', '{"n":3}'].map(recipe.hashChain('key'));
    const resumed = recipe.hashChain('key', b.slice(0, 64))('{"n":3}');
    const files = [[a, b, c], [a, b, resumed], [a, b.replace(':2', ':9'), c], [a, c], [b, a, c]];
    console.log(JSON.stringify(files.map((lines) => recipe.firstBrokenLine('key', lines))));`,
  },
  prints([0, 0, 2, 2, 1]),
);

testRecipe(
  'Topic, priority and expiry for routing',
  {
    usage: `const sent = [];
    const { log, alerts } = recipe.loggersFor((topic, body, { priority, expiresAt }) =>
      sent.push([topic, priority, expiresAt - Date.parse(JSON.parse(body).time)]));
    log.error('failed');
    alerts.warn('low funds');
    console.log(JSON.stringify(sent));`,
  },
  prints([
    ['logs', 5, 86_400_000],
    ['alerts', 9, 60_000],
  ]),
);

testRecipe('A message rendered from a template', {}, logs([{ message: 'Offer 7 sent to [Redacted]' }]));

testRecipe(
  "Routing the debug package's output",
  {
    env: { DEBUG: 'db:*' },
    usage: `import debug from 'debug';
    debug('db:pool')('opened %d with %o', 3, { password: 'hunter2' });
    debug('http')('off');`,
  },
  logs([{ severity: 'debug', logger: 'debug.db.pool', message: 'opened 3 with {"password":"[Redacted]"}' }]),
);

testRecipe(
  "emlog's error serializer in pino",
  {},
  prints({
    level: 50,
    err: { message: 'sync failed', cause: { code: 'ECONNREFUSED', password: '[Redacted]' } },
  }),
);

testRecipe('Checking what your code logs', {}, logs([]));

test('every recipe on the page has a test', () => {
  expect([...recipes.keys()]).toEqual(tested);
});

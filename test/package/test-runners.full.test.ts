// The installed package inside an app's own test runner, which replaces globals and timers.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startFaultyCollector } from '../support/faulty-collector.js';
import { installAside } from '../support/install-aside.js';
import { CHECKOUT, createWorkspace } from '../support/installed-package.js';

const SENT = [
  'café',
  'under fake timers',
  'still under fake timers',
  'under real timers',
  'flushed under fake timers',
];

let workspace, project, jestModules;

beforeAll(async () => {
  jestModules = join(installAside('jest@30.5.2', 'jest-environment-jsdom@30.5.2'), 'node_modules');
  workspace = createWorkspace();
  project = await workspace.install(await workspace.tarball(), 'test/package/fixtures/test-runners');
  symlinkSync(join(CHECKOUT, 'node_modules/vitest'), join(project, 'node_modules/vitest'), 'junction');
});
afterAll(() => workspace.remove());

function jest(file, testEnvironment) {
  const config = { testEnvironment, testRegex: file, transform: {}, testTimeout: 30_000, watchman: false };
  return [join(jestModules, 'jest/bin/jest.js'), '--runInBand', '--config', JSON.stringify(config)];
}

const vitest = () => [join(CHECKOUT, 'node_modules/vitest/vitest.mjs'), 'run', '--config', 'vitest.mjs'];

/** Expects the runner's tests to pass, and gives the messages that reached the collector. */
async function messagesFrom(args) {
  const collector = await startFaultyCollector();
  onTestFinished(collector.stop);
  const OUTPUT_FILE = join(project, 'output.txt');
  const output = openSync(OUTPUT_FILE, 'w');
  const env = {
    PATH: process.env.PATH,
    NO_COLOR: '1',
    COLLECTOR_URL: collector.url,
    JSDOM_ENVIRONMENT: join(jestModules, 'jest-environment-jsdom'),
    OUTPUT_FILE,
  };
  const runner = spawn(process.execPath, args, { cwd: project, env, stdio: ['ignore', output, output] });
  onTestFinished(() => void runner.kill());
  const [status] = await once(runner, 'close');
  closeSync(output);
  expect(status, readFileSync(OUTPUT_FILE, 'utf8')).toBe(0);
  return collector.messages();
}

test.each([
  ["Jest's node environment", () => jest('in-jest.cjs', 'node')],
  ["Jest's jsdom", () => jest('in-jest.cjs', './jsdom-with-fetch.cjs')],
  ['Vitest', vitest],
])('records are written and delivered in %s, also after fake timers', async (_runner, args) => {
  expect((await messagesFrom(args())).sort()).toEqual(SENT.toSorted());
});

test("records wait in memory in Jest's jsdom when it has no fetch", async () => {
  const environment = join(jestModules, 'jest-environment-jsdom');
  expect(await messagesFrom(jest('bare-jsdom.cjs', environment))).toEqual([]);
});

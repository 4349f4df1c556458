// Runs the samples of docs/reference/pipelines.md, from Node and from Chromium.
import { serve } from '@hono/node-server';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { chromium } from 'playwright-core';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { launchOptions } from '../support/chromium.js';
import { project, startNode } from '../support/cli.js';
import { startLoneServer } from '../support/clickhouse-cluster.js';
import { sql } from '../support/clickhouse.js';
import { pageBundle } from '../support/page-bundle.js';
import { HEC_TOKEN, PIPELINE_MOCKS } from '../support/pipeline-mocks.js';
import { APP } from '../support/records.js';

const manual = readFileSync(new URL('../../docs/reference/pipelines.md', import.meta.url), 'utf8');
const MESSAGES = ['first', 'café', 'last'];

/** The code blocks under a title. */
const blocksOf = (title) =>
  [
    ...manual
      .split(`# ${title}\n`)[1]
      .split('\n## ')[0]
      .matchAll(/^```\w+\n([^]*?)^```$/gm),
  ].map(([, code]) => code);

/** A sample as a script, with its receiver's address changed to `origin`. */
const scriptOf = (sample, origin) =>
  ts
    .transpile(sample, { target: ts.ScriptTarget.ESNext })
    .replaceAll('export const', 'var')
    .replace(/https?:\/\/127\.0\.0\.1:\d+/g, origin);

const valueOf = (name, script) =>
  new Function('process', `${script}; return ${name}`)({ env: { HEC_TOKEN } });
const proxyTo = valueOf('proxyTo', scriptOf(blocksOf('A proxy for browsers')[0]));

async function listen(fetch) {
  const server = serve({ fetch, hostname: '127.0.0.1', port: 0, overrideGlobalObjects: false });
  await once(server, 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

async function runInNode(program) {
  const { exited } = startNode(['main.mjs'], { cwd: project({ 'main.mjs': program }), env: { HEC_TOKEN } });
  expect(await exited).toMatchObject({ status: 0, stderr: '' });
}

let browser, bundle;
beforeAll(async () => {
  browser = await chromium.launch(await launchOptions());
  bundle = await pageBundle();
});
afterAll(() => browser.close());

/** Opens a page that has `log`, on a site with the manual's proxy. `changes` are made to the sample's options. */
async function openPage(script, changes = {}) {
  const { serverUrl, headers } = valueOf('collector', script);
  const site = await listen((request) =>
    new URL(request.url).pathname === '/logs'
      ? proxyTo(serverUrl, headers)(request)
      : new Response('<!doctype html>', { headers: { 'content-type': 'text/html' } }),
  );
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(site);
  await page.addScriptTag({ content: `${bundle}; ${script}` });
  await page.evaluate(
    ([app, changed]) =>
      void (window.log = emlog.createLogger({ ...app, collector: { ...collector, ...changed } })),
    [APP, changes],
  );
  return page;
}

const logAndFlush = (page, timeoutMs) =>
  page.evaluate(
    ([messages, timeout]) => {
      for (const message of messages) log.info(message);
      return log.flush(timeout);
    },
    [MESSAGES, timeoutMs],
  );

/** `start` gives the sample's `script`, and `messages`, which reads what has arrived. */
function testReceiver(start) {
  test("the page's first sample is acknowledged, and a server's last records arrive at exit", async () => {
    const { script, messages } = await start();
    await runInNode(`${scriptOf(blocksOf('Pipeline settings')[0])}; ${script}
      if (!(await sayHello(collector))) throw new Error('not acknowledged');
      const log = createLogger({ ...${JSON.stringify(APP)}, collector });
      for (const message of ${JSON.stringify(MESSAGES)}) log.info(message);
      process.exit();`);
    expect(await messages()).toEqual(['hello, pipeline', ...MESSAGES]);
  });

  test("a browser's records are acknowledged, and its last one arrives at exit", async () => {
    const { script, messages } = await start();
    const page = await openPage(script);
    expect(await logAndFlush(page, 20_000)).toBe(true);
    expect(await messages()).toEqual(MESSAGES);
    await page.evaluate(() => addEventListener('pagehide', () => log.info('leaving')));
    await page.reload();
    await vi.waitFor(async () => expect(await messages()).toContain('leaving'), 20_000);
  });
}

async function startMock(title) {
  const [settings, sample] = blocksOf(title);
  const events = [];
  const origin = await listen(PIPELINE_MOCKS[title](settings, events));
  return { script: scriptOf(sample, origin), messages: () => events.map(({ message }) => message) };
}

describe.each(Object.keys(PIPELINE_MOCKS))('a mock of %s', (title) => testReceiver(() => startMock(title)));

test.each(['Fluent Bit', 'Vector'])(
  'a mock of %s acknowledges nothing to a page with no proxy',
  async (title) => {
    const { script } = await startMock(title);
    const page = await openPage(script, { url: valueOf('collector', script).serverUrl });
    expect(await logAndFlush(page, 500)).toBe(false);
    expect(await page.evaluate(() => log.stats().queued)).toBe(MESSAGES.length);
  },
);

describe('the real ClickHouse', () => {
  let server;
  beforeAll(async () => {
    server = await startLoneServer();
  });
  afterAll(() => server.stop());

  testReceiver(async () => {
    const { url } = server;
    const [table, sample] = blocksOf('ClickHouse');
    await sql(url, 'DROP TABLE IF EXISTS logs');
    await sql(url, table);
    const rows = () => sql(url, 'SELECT message FROM logs FINAL ORDER BY id');
    return {
      script: scriptOf(sample, url),
      messages: async () => (await rows()).map(({ message }) => message),
    };
  });
});

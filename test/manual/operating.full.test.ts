// Follows the guides for the people who run and use a collector, with the samples as they are printed.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { userInfo } from 'node:os';
import { parseEnv } from 'node:util';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { launchOptions } from '../support/chromium.js';
import { emlog, EMLOG_BIN, project } from '../support/cli.js';
import { listen, startCollect } from '../support/collector.js';
import { startExample } from '../support/example.js';
import { pageBundle } from '../support/page-bundle.js';

/** Shell functions for what the guides install. The tests start and stop the collector themselves. */
const STAND_INS = 'emlog() { node "$EMLOG_BIN" "$@"; }; npx() { "$@"; }; systemctl() { :; }';

const guideNamed = (name) => readFileSync(new URL(`../../docs/guides/${name}.md`, import.meta.url), 'utf8');

/** The first code block that holds this text. */
const blockWith = (guide, text) =>
  [...guide.matchAll(/^```\w+\n([^]*?)^```$/gm)].map(([, code]) => code).find((code) => code.includes(text));

/** The commands and the output of a terminal session. */
function sessionOf(block) {
  const lines = block.trimEnd().split('\n');
  return {
    commands: lines.flatMap((line) => (line.startsWith('$ ') ? [line.slice(2)] : [])).join('\n'),
    output: lines.filter((line) => !line.startsWith('$ ')).join('\n'),
  };
}

const withoutTimesAndIds = (text) => text.replace(/\S*\d\d:\d\d:\d\d\S*|\b[0-9a-f]{16,}\b/g, '…').trim();

async function openPage(url) {
  const browser = await chromium.launch(await launchOptions());
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.goto(url);
  return page;
}

/** A project that stands in for a machine: /etc and /var are inside it, and this user is the service's. */
function machineWith(files) {
  const root = project(files);
  for (const folder of ['etc', 'var/lib/emlog']) mkdirSync(join(root, folder), { recursive: true });
  const { uid, gid } = userInfo();
  const localised = (text) =>
    text.replace(/\/(etc|var)\//g, `${root}/$1/`).replaceAll('-o emlog -g emlog', `-o ${uid} -g ${gid}`);
  const run = (script, env) =>
    execFileSync('bash', ['-ec', `${STAND_INS}\n${localised(script)}`], {
      cwd: root,
      env: { ...process.env, NO_COLOR: '1', EMLOG_BIN, ...env },
      encoding: 'utf8',
    });
  return { root, localised, run };
}

test('the collector guide leads to a record, a backup and a restore', async () => {
  const guide = guideNamed('collector');
  const { root, localised, run } = machineWith({ 'hello.mjs': blockWith(guide, 'createLogger') });
  run(blockWith(guide, 'EMLOG_STORE='));
  const env = parseEnv(readFileSync(join(root, 'etc/emlog.env'), 'utf8'));

  const collector = await startCollect([], { env });
  const hello = sessionOf(blockWith(guide, 'node hello.mjs'));
  const sayHello = ({ url }) =>
    run(hello.commands.replaceAll('https://logs.example.com', url), { TOKEN: env.EMLOG_READ_TOKEN });
  expect(withoutTimesAndIds(sayHello(collector))).toBe(withoutTimesAndIds(hello.output));

  const backup = sessionOf(blockWith(guide, 'emlog backup'));
  expect(run(backup.commands).trim()).toBe(localised(backup.output));

  sayHello(collector);
  sayHello(collector);
  collector.child.kill();
  await collector.exited;
  run(blockWith(guide, 'systemctl stop'));
  // The one record of the backup, and the new one.
  expect(sayHello(await startCollect([], { env })).match(/hello, collector/g)).toHaveLength(2);
});

test("the pipeline guide puts a page's record in a file, from another origin", async () => {
  const guide = guideNamed('pipeline');
  const { root, run } = machineWith({});
  const flags = blockWith(guide, 'emlog collect').trim().split(' ').slice(3);
  const { url } = await startCollect(flags, { cwd: root });

  const page = await openPage(await listen((_request, response) => response.end('<!doctype html>')));
  const sample = blockWith(guide, 'createLogger')
    .replace(/import (.*) from 'emlog'/, 'const $1 = emlog')
    .replace('http://127.0.0.1:4319', url);
  await page.addScriptTag({ content: `${await pageBundle()}; { ${sample} }` });

  const { commands, output } = sessionOf(blockWith(guide, 'emlog pretty'));
  const start = withoutTimesAndIds(output.replace(/ …$/, ''));
  await vi.waitFor(() => expect(withoutTimesAndIds(run(commands))).toContain(start), 20_000);
});

test("each search in the investigating guide finds the example's failed click", async () => {
  const example = await startExample();
  onTestFinished(example.stop);
  const page = await openPage(example.url);
  await page.getByRole('button', { name: 'Approve' }).click();
  const id = await page
    .getByRole('article')
    .filter({ hasText: 'Loan approval failed' })
    .locator('.correlation-id')
    .textContent();
  await vi.waitFor(async () => expect(await example.recordsOf(id)).toHaveLength(5), 20_000);

  const queries = [...guideNamed('investigating').matchAll(/\| `(.+)` +\|$/gm)].map(([, query]) => query);
  expect(queries.length).toBeGreaterThan(3);
  for (const query of queries) {
    const { stdout } = await emlog(['query', query, '--url', example.collectorUrl, '--token', example.token]);
    expect(stdout, query).toContain(`correlationId=${id}`);
  }
});

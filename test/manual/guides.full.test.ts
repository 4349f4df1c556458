// Runs the files and commands of the README and of the guides for apps, and looks for what each says will be seen.
import { expect as expectOnPage } from '@playwright/test';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchOptions } from '../support/chromium.js';
import { follow } from '../support/manual-page.js';

const TIMEOUT_MS = 30_000;
const see = expectOnPage.configure({ timeout: TIMEOUT_MS });

let browser;
beforeAll(async () => {
  browser = await chromium.launch(await launchOptions());
});
afterAll(() => browser.close());

async function open(url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.goto(url);
  return page;
}

async function pressApprove(url) {
  const page = await open(url);
  await page.getByRole('button', { name: 'Approve' }).click();
}

/** Opens the viewer once a record with this text has arrived, and selects that record. */
async function openRecord(viewerUrl, text) {
  const [, token] = viewerUrl.split('#token=');
  const search = new URL(`records?${new URLSearchParams({ text })}`, viewerUrl);
  const find = async () => (await fetch(search, { headers: { authorization: `Bearer ${token}` } })).json();
  await expect.poll(find, { timeout: TIMEOUT_MS }).toHaveProperty('records.0');
  const viewer = await open(viewerUrl);
  await viewer.locator('.row').filter({ hasText: text }).press('Enter');
  return viewer;
}

/** Opens the timeline of the selected record, which holds all that has its correlation id. */
async function expectTimeline(viewer, rows) {
  const detail = viewer.getByRole('region', { name: 'Record', exact: true });
  await detail.getByRole('link', { name: 'Timeline', exact: true }).click();
  await see(viewer).toHaveURL(/view=timeline/);
  for (const hasText of rows) await see(viewer.locator('.row').filter({ hasText })).toHaveCount(1);
  await see(viewer.locator('.row')).toHaveCount(rows.length);
}

const expectSource = (viewer, line) => see(viewer.locator('.culprit').first()).toContainText(line);

test("the README's app gives one id from the click to the server", async () => {
  const readme = await follow('README.md');
  await readme.run('vite build');
  await readme.start('node server.js');
  const [appUrl, viewerUrl] = readme.links;
  await pressApprove(appUrl);

  const viewer = await openRecord(viewerUrl, 'approval failed');
  await expectTimeline(viewer, [
    'button#approve',
    'the rate lock has expired',
    /browser.*→ 500/,
    /server.*→ 500/,
  ]);
});

test('the front-end guide shows an error with its click and its source, in development and from a build', async () => {
  const guide = await follow('docs/guides/front-end.md', {
    'index.html': '<!doctype html><body><script type="module" src="/src/main.ts"></script></body>',
  });
  async function expectErrorIn(viewerUrl) {
    const viewer = await openRecord(viewerUrl, 'the rate lock has expired');
    await expectSource(viewer, "throw new Error('the rate lock has expired');");
    await expectTimeline(viewer, ['button#approve', 'approving', 'the rate lock has expired']);
  }

  const [[devUrl, devViewerUrl]] = await Promise.all([guide.start('npx vite', 2), guide.start('collect')]);
  await pressApprove(devUrl);
  await Promise.all([expectErrorIn(devViewerUrl), guide.run('vite build')]);

  expect(readdirSync(join(guide.cwd, 'dist/assets'))).toEqual([expect.stringMatching(/\.js$/)]);
  const [previewUrl] = await guide.start('vite preview');
  await pressApprove(previewUrl);
  await expectErrorIn(guide.links[0]);
});

test('the server-rendered guide shows the timelines of a click and of the page load', async () => {
  const guide = await follow('docs/guides/server-rendered.md');
  await Promise.all([guide.start('collect'), guide.run('vite build')]);
  await Promise.all([guide.run('emlog sourcemaps'), guide.start('node server.js')]);
  const [appUrl, viewerUrl] = guide.links;
  await pressApprove(appUrl);

  const viewer = await openRecord(viewerUrl, 'TypeError');
  await expectSource(viewer, 'approval.reference');
  await expectTimeline(viewer, [
    'button#approve',
    'the rate lock has expired',
    /browser.*→ 500/,
    /server.*→ 500/,
    'TypeError',
  ]);

  await expectTimeline(await openRecord(viewerUrl, 'page ready'), ['rendering', '→ 200', 'page ready']);
});

import { expect } from '@playwright/test';
import { ago, record, test, TOKEN } from './fixtures.js';

test('the live tail shows what matches, and misses nothing through an outage', async ({ page, viewer }) => {
  await viewer.open('?text=wanted');
  const isTailing = page.waitForRequest(/tail.*cursor/);
  await page.getByRole('button', { name: 'Live' }).click();
  await isTailing;
  await page.getByRole('searchbox').fill('half typed');
  await viewer.send([record('wanted first'), record('other')]);
  await expect(viewer.rows).toHaveText([/wanted first/]);
  await expect(page.getByRole('searchbox')).toHaveValue('half typed');

  viewer.setDown(true);
  await expect(page.getByText('Reconnecting')).toBeVisible();
  await viewer.send([record('wanted late', { time: -5000 })]);
  viewer.setDown(false);
  await expect(viewer.rows).toHaveText([/wanted late/, /wanted first/]);
  await expect(page.getByText('Reconnecting')).toBeHidden();
});

test('a collector that is down, a bad filter and a missing record are each explained', async ({
  page,
  viewer,
}) => {
  await viewer.send([record('kept', { time: ago(0) })]);
  await viewer.open('?from=yesterday&record=gone');
  await expect(viewer.detail).toContainText('This record is not here');
  await expect(page.getByRole('alert')).toContainText('from must be');
  viewer.setDown(true);
  await page.getByRole('link', { name: 'Start over' }).click();
  await expect(page.getByRole('alert')).toContainText('cannot be reached');
  viewer.setDown(false);
  await page.getByRole('button', { name: 'Try again' }).click();
  await expect(viewer.rows).toHaveText([/kept/]);
});

test('a timeline that is opened early fills in by itself', async ({ page, viewer }) => {
  await viewer.open(`?view=timeline&correlationId=${'a'.repeat(32)}`);
  await expect(page.getByText('No records have this id')).toBeVisible();
  await viewer.send([record('arrived')]);
  await expect(viewer.rows).toHaveText([/arrived/]);
});

test("with a record open, the Timeline tab shows that record's timeline", async ({ page, viewer }) => {
  await viewer.send([
    record('clicked'),
    record('failed', { time: 1 }),
    record('other', { correlationId: 'b'.repeat(32) }),
  ]);
  await viewer.open('?from=all');
  await viewer.rows.filter({ hasText: 'failed' }).click();
  await page.getByRole('navigation', { name: 'Views' }).getByRole('link', { name: 'Timeline' }).click();
  await expect(viewer.rows).toHaveText([/clicked/, /failed/]);
  await page.goBack();
  await expect(viewer.rows).toHaveCount(3);
});

test('a long session is paged with no gap', async ({ page, viewer }) => {
  const step = (_, time) =>
    record(`step ${time}`, {
      time,
      correlationId: `${time + 1}`.padStart(32, 'a'),
      context: { sessionId: 's' },
    });
  await viewer.send(Array.from({ length: 22 }, step));
  await viewer.open('?view=timeline&sessionId=s');
  await expect(viewer.rows).toHaveCount(20);
  await page.getByRole('link', { name: 'Earlier' }).click();
  await expect(viewer.rows).toHaveText([/step 0/, /step 1/]);
});

test('another tab has the token only if the device was asked to remember it', async ({
  page,
  context,
  viewer,
}) => {
  await viewer.open();
  await expect(page.getByText('No records yet')).toBeVisible();
  const [second, third] = [await context.newPage(), await context.newPage()];
  await second.goto(viewer.url);
  await second.getByLabel('Token').fill(TOKEN);
  await second.getByLabel('Remember').check();
  await second.getByRole('button', { name: 'Open' }).click();
  await third.goto(viewer.url);
  await expect(third.getByText('No records yet')).toBeVisible();
});

test("an upgrade's progress is shown until it is done", async ({ page, viewer }) => {
  let upgrade = { done: 250, total: 1000 };
  await page.route('**/v1/status?', (route) => route.fulfill({ json: { upgrade } }));
  await viewer.open();
  await expect(page.getByRole('complementary')).toContainText('250 of 1,000 records');
  await expect(page.getByRole('progressbar')).toHaveJSProperty('position', 0.25);
  upgrade = null;
  await expect(page.getByRole('progressbar')).toBeHidden();
});

test('a search that another supersedes is aborted', async ({ page, viewer }) => {
  const [held, aborted] = [[], []];
  const routeOf = (request) => new URL(request.url()).pathname.split('/').at(-1);
  await page.route(/q=slow/, (route) => held.push(routeOf(route.request())));
  page.on('requestfailed', (request) => /q=slow/.test(request.url()) && aborted.push(routeOf(request)));
  await viewer.send([record('quick')]);
  await viewer.open();
  await expect(page.getByRole('region', { name: 'Top values of App' })).toBeVisible();
  await viewer.search('slow');
  await expect.poll(() => new Set(held)).toEqual(new Set(['records', 'counts', 'facets']));
  // Slow counts leave the browser connections for opening a record.
  expect(held.filter((route) => route === 'facets')).toHaveLength(1);
  await viewer.search('quick');
  await expect(viewer.rows).toHaveText([/quick/]);
  await expect.poll(() => aborted.toSorted()).toEqual(expect.arrayContaining(held));
});

test('an export stops at its limit, and says so', async ({ page, viewer }) => {
  await viewer.send(
    Array.from({ length: 10_001 }, (_, time) => record(`step ${time}`, { time, id: undefined })),
  );
  await viewer.open();
  await page.getByText('Export', { exact: true }).click();
  const lines = (await viewer.download('NDJSON')).trimEnd().split('\n');
  expect(lines).toHaveLength(10_000);
  expect([lines[0], lines.at(-1)].map((line) => JSON.parse(line).message)).toEqual(['step 10000', 'step 1']);
  await expect(page.getByText('Saved only the latest 10,000 records')).toBeVisible();

  viewer.setDown(true);
  await page.getByRole('button', { name: 'CSV' }).click();
  await expect(page.getByText('Nothing was saved')).toBeVisible();
});

test.describe(() => {
  test.use({ storeKind: 'file' });
  test('a store that can only be written to is explained', async ({ page, viewer }) => {
    await viewer.open();
    await expect(page.getByRole('alert')).toContainText('--store sqlite:logs.db');
  });
});

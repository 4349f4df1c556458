import { expect } from '@playwright/test';
import { record, test, TOKEN } from './fixtures.js';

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
  await viewer.send([record('kept')]);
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

test.describe(() => {
  test.use({ storeKind: 'file' });
  test('a store that can only be written to is explained', async ({ page, viewer }) => {
    await viewer.open();
    await expect(page.getByRole('alert')).toContainText('--store sqlite:logs.db');
  });
});

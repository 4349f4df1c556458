import { expect } from '@playwright/test';
import { failure, record, test, TOKEN } from './fixtures.js';

test('it asks for the token, says when that is wrong, and takes one out of the address', async ({
  page,
  viewer,
}) => {
  await page.goto(viewer.url);
  await page.getByLabel('Token').fill('wrong ☃');
  await page.keyboard.press('Enter');
  await expect(page.getByRole('alert')).toContainText('That token is wrong');
  await page.getByLabel('Token').fill(TOKEN);
  await page.keyboard.press('Enter');
  await expect(page.getByText("/logs/v1/emlog'")).toBeVisible();

  await page.getByRole('button', { name: 'Sign out' }).click();
  await page.reload();
  await expect(page.getByLabel('Token')).toBeVisible();
  await viewer.open('?view=errors');
  await expect(page).toHaveURL(`${viewer.url}?view=errors`);
  await page.reload();
  await expect(page.getByRole('heading', { name: 'No errors' })).toBeVisible();
});

test('filters, zoom and pages live in the address, and the back button undoes them', async ({
  page,
  viewer,
}) => {
  const { rows } = viewer;
  const many = Array.from({ length: 101 }, (_, time) => record(`step ${time}`, { time }));
  await viewer.send([...many, failure('no rate', { time: 3_600_000, userId: 'ann' })]);
  await viewer.open();
  await page.getByRole('link', { name: 'Older' }).click();
  await expect(rows).toContainText(['step 1', 'step 0']);

  await viewer.search('STEP 10*');
  await expect(rows).toContainText(['step 100', 'step 10']);
  await page.getByRole('button', { name: 'error', exact: true }).click();
  await expect(page).toHaveURL(`${viewer.url}?from=all&q=STEP+10*&severity=error`);
  await expect(page.getByText('Nothing matches')).toBeVisible();
  await page.evaluate(() => history.go(-3));
  await expect(rows).toHaveCount(100);
  await expect(page.getByRole('searchbox')).toHaveValue('');

  await page.getByRole('button', { name: '1 record, 1 error' }).click();
  await expect(rows).toHaveText([/no rate/]);
  await expect(page.getByLabel('Time range')).toHaveValue('custom');
  await page.getByRole('link', { name: 'Errors' }).click();
  await expect(rows).toHaveText([/TypeError: no rate.*1 time.*1 user/]);
});

test('the keyboard moves through records, opens one and comes back to it', async ({ page, viewer }) => {
  await viewer.send(['third', 'second', 'first'].map((message, time) => record(message, { time })));
  await viewer.open();
  await expect(viewer.rows).toHaveCount(3);
  for (const key of ['j', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await expect(viewer.detail).toContainText('second');
  await expect(viewer.detail).toBeFocused();
  await page.keyboard.press('j');
  await expect(viewer.detail).toContainText('third');
  await page.keyboard.press('Escape');
  await expect(viewer.detail).toBeHidden();
  await expect(viewer.rows.last()).toBeFocused();
  await page.keyboard.type('/jk');
  await expect(page.getByRole('searchbox')).toHaveValue('jk');
});

test("a session's timeline has the server's records in their place, whatever the browser's clock", async ({
  page,
  viewer,
}) => {
  const behindMs = 3_600_000;
  const inBrowser = (message, time, fields) =>
    record(message, { time: time - behindMs, context: { sessionId: 's-1' }, ...fields });
  const later = { correlationId: 'b'.repeat(32) };
  await viewer.send(
    [inBrowser('clicked', 0, { code: 'puibrw010' }), inBrowser('shown', 900), inBrowser('next', 5000, later)],
    { behindMs },
  );
  await viewer.send([
    record('handled', { time: 10 }),
    record('unrelated', { correlationId: 'c'.repeat(32) }),
  ]);
  await viewer.open();
  await viewer.search('A'.repeat(32));
  await expect(viewer.rows).toHaveText([/browser.*clicked/, /server.*handled/, /browser.*shown/]);
  await expect(page.getByText('The browser’s clock was 1 h behind')).toBeVisible();
  await page.getByRole('link', { name: 'Whole session' }).click();
  await expect(viewer.rows).toHaveText([/clicked/, /handled/, /shown/, /next/]);
});

test('markup stays text, and no shape of record breaks a view', async ({ page, viewer }) => {
  const markup = '<img src=x onerror=alert(1)><script>alert(1)</script>';
  const element = { type: 'img', props: { src: 'x' }, constructor: null, toString: 1 };
  const odd = record(markup, {
    time: '2016-12-31T23:59:60.500Z',
    severity: 'error',
    logger: markup,
    userId: markup,
    context: { url: 'javascript:alert(1)', element: markup, durationMs: 'long', sessionId: markup },
    locpip001: { [markup]: element, method: element, url: [], page: 'https://example.com/a', long: 'DIGITS' },
    exception: {
      name: markup,
      message: markup,
      stack: `    at ${markup} (/app.js:1:1)`,
      errors: [null, 7, [markup], { name: element, message: [], stack: element, errors: 'none' }],
      cause: { cause: 'the root cause' },
    },
  });
  await viewer.putMap('app.js', {
    version: 3,
    sources: [markup],
    sourcesContent: [markup],
    mappings: 'AAAA',
  });
  await viewer.send([JSON.stringify(odd).replace('"DIGITS"', '12345678901234567890')]);

  for (const view of ['records', 'errors', 'timeline']) {
    await viewer.open(`?view=${view}&correlationId=${odd.correlationId}&record=${odd.id}`);
    await expect(viewer.rows).toContainText([markup]);
    await expect(viewer.detail.locator('.culprit')).toHaveText(markup);
    await expect(page.locator('main :is(img, script)')).toHaveCount(0);
  }
  await expect(viewer.detail.locator('.thrown').last()).toHaveText('the root cause');
  await expect(viewer.detail.locator('dd', { hasText: '12345678901234567890' })).toBeVisible();
  await expect(page.locator('a:not([href^="?"])')).toHaveAttribute('href', 'https://example.com/a');

  await viewer.detail.getByRole('link', { name: 'Error group' }).click();
  await page.getByLabel('Time range').selectOption('All time');
  await expect(page.getByRole('region', { name: 'Clicked element' })).toContainText(markup);
  await expect(page.locator('.culprit')).toHaveText(markup);
  await expect(page.locator('main :is(img, script)')).toHaveCount(0);
});

import { expect } from '@playwright/test';
import { ago, DAY_MS, failure, HOUR_MS, READ_TOKEN, record, test } from './fixtures.js';

const FIREFOX = 'Mozilla/5.0 (Windows NT 10.0; Win64; x64; rv:140.0) Gecko/20100101 Firefox/140.0';

const noRate = (fields) =>
  failure('no rate', {
    userId: 'ann',
    context: { url: 'https://example.com/loans/17', element: 'Approve', userAgent: FIREFOX },
    ...fields,
  });

test("rows tell groups apart, and a group's page tells its whole story", async ({ page, viewer }) => {
  const time = ago(HOUR_MS);
  const failedRequest = (url) =>
    record('Request failed', {
      time,
      severity: 'error',
      code: 'puibrw007',
      puibrw007: { method: 'POST', url, status: 500 },
    });
  await viewer.send([
    noRate({ time: ago(20 * DAY_MS), appVersion: '1.0.0' }),
    ...['ann', 'ann', 'bo'].map((userId) => noRate({ time, userId, appVersion: '2.0.0' })),
    ...['/api/pay', '/api/pay', '/api/avatar'].map(failedRequest),
  ]);
  await viewer.open('?view=errors');
  await expect(viewer.rows).toHaveText([
    /^\s*TypeError: no rate.*click Approve.*page \/loans\/:id.*3 times.*2 users.*first 20 d ago/,
    /New Request failed: POST \/api\/pay/,
    /New Request failed: POST \/api\/avatar/,
  ]);

  for (const key of ['j', 'Enter']) await page.keyboard.press(key);
  await expect(page.getByText('First seen 20 d ago in release 1.0.0')).toBeVisible();
  await page.keyboard.press('Escape');
  await expect(viewer.rows.first()).toBeFocused();

  // This is the link that an alert gives.
  const fingerprint = new URLSearchParams(await viewer.rows.first().getAttribute('href')).get('group');
  await viewer.open(`?view=errors&group=${fingerprint}`);
  const split = (name) => page.getByRole('region', { name, exact: true }).getByRole('listitem');
  await expect(split('Release')).toHaveText([/2\.0\.0\s*75%/, /1\.0\.0\s*25%/]);
  await expect(split('Browser')).toHaveText([/Firefox.*100%/]);
  await expect(split('System')).toHaveText([/Windows.*100%/]);
  await expect(split('Page')).toHaveText([/\/loans\/:id/]);
  await expect(split('Clicked element')).toHaveText([/Approve/]);
  await expect(page.locator('.bars :enabled')).toHaveCount(2);
  await split('Release').getByRole('link', { name: '1.0.0', exact: true }).click();
  await expect(viewer.rows).toHaveCount(1);
  await page.getByRole('link', { name: 'Latest timeline' }).click();
  await expect(page.locator('.interaction .row[aria-current]')).toContainText('no rate');
});

test('a group is resolved, regresses and is muted, but not with a read token', async ({ page, viewer }) => {
  const button = (name) => page.getByRole('button', { name, exact: true });
  await viewer.send([noRate({ time: ago(HOUR_MS) })]);
  await viewer.open('?view=errors', READ_TOKEN);
  await viewer.rows.click();
  await button('Resolve').click();
  await expect(page.getByRole('alert')).toContainText('This token can only read');

  await viewer.open('?view=errors');
  await viewer.rows.click();
  await button('Resolve').click();
  await expect(button('Reopen')).toBeFocused();
  await expect(page.getByText('in a newer release, or in the newest after an hour')).toBeVisible();
  await page.getByRole('link', { name: 'All errors' }).click();
  await expect(page.getByText('Nothing is unresolved')).toBeVisible();
  await button('Resolved').click();
  await expect(viewer.rows).toHaveText([/Resolved TypeError/]);

  await viewer.send([noRate({ time: ago(0), appVersion: '99.0.0' })]);
  await button('Unresolved').click();
  await expect(viewer.rows).toHaveText([/Regressed TypeError/]);
  await viewer.rows.click();
  await button('Mute').click();
  await expect(page.getByRole('heading', { name: 'Muted TypeError' })).toBeVisible();
  await viewer.open('?view=errors&q=rate');
  await page.getByRole('link', { name: 'every status' }).click();
  await expect(viewer.rows).toHaveText([/Muted TypeError/]);

  await viewer.open('?view=errors&group=0123456789abcdef');
  await expect(page.getByRole('alert')).toContainText('no such error group');
});

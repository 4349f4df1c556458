import { expect } from '@playwright/test';
import { ago, DAY_MS, failure, HOUR_MS, READ_TOKEN, record, test } from './fixtures.js';

const loan = (message, locpip001, fields) => record(message, { locpip001, ...fields });

test('what a row shows can be typed, a mistake is pointed out, and an old link keeps its meaning', async ({
  page,
  viewer,
}) => {
  const { rows } = viewer;
  const shown = 'loanId=L-20417 borrower.name="Ann \\"A*\\" Lee" tags=new';
  await viewer.send([
    loan('wanted', { loanId: 'L-20417', borrower: { name: 'Ann "A*" Lee' }, tags: ['new'] }),
    loan('longer', { loanId: 'L-204170' }, { time: -1 }),
  ]);
  await viewer.open('?text=L-2041', READ_TOKEN);
  await expect(rows).toContainText([shown, 'longer']);
  await viewer.search(shown);
  await expect(rows).toHaveText([/wanted/]);
  await page.getByRole('link', { name: 'Remove the filter Contains' }).click();
  await expect(page).not.toHaveURL(/text=/);

  await viewer.search('wanted amount>lots');
  await expect(page.getByRole('alert')).toContainText('at character 15, a number must follow >');
  await expect(page.locator('mark')).toHaveText('l');
  await expect(page.getByRole('searchbox')).toHaveJSProperty('selectionStart', 14);
  await expect(rows).toHaveText([/wanted/]);
  await viewer.search('-wanted');
  await expect(rows).toHaveText([/longer/]);
  await expect(page.getByRole('alert')).toBeHidden();
});

test('every value of a record narrows the search to the records that have it', async ({ page, viewer }) => {
  const odd = {
    '': 'no name',
    '.dot': '',
    'a b': [{ '-c': null }],
    7: true,
    lines: 'one\ntwo',
    digits: 'DIGITS',
  };
  const wanted = failure('x="*', { locpip001: odd, context: { element: 'Pay now' }, userId: 'ann' });
  wanted.exception.errors = [{ name: 'Error', message: 'member', cause: 'plain' }];
  await viewer.send([JSON.stringify(wanted).replace('"DIGITS"', '21.10'), record('other')]);
  await viewer.open(`?from=all&record=${wanted.id}`);
  await expect(viewer.detail).toContainText('21.10');

  const links = await viewer.detail
    .locator('.value')
    .evaluateAll((all) => all.map(({ href }) => new URL(href).search));
  const queries = links.map((link) => new URLSearchParams(link).get('q')).filter(Boolean);
  expect(queries).toHaveLength(11);
  await viewer.detail.getByRole('link', { name: 'Exclude userId=ann' }).click();
  await expect(viewer.rows).toHaveText([/other/]);
  await viewer.search(queries.join(' '));
  await expect(viewer.rows).toHaveText([/Approval failed/]);
  await expect(page.getByRole('alert')).toBeHidden();
});

test('values in the list and beside it filter, exclude and export', async ({ page, viewer }) => {
  const { rows } = viewer;
  const valuesOf = (field) =>
    page.getByRole('region', { name: `Top values of ${field}` }).getByRole('listitem');
  await viewer.send([
    loan('=1+1', { state: 'CA' }, { userId: 'ann' }),
    loan('second', { state: 'CA' }, { userId: 'bo', time: -1 }),
    loan('third', { state: 'TX' }, { userId: 'ann', time: -2 }),
  ]);
  await viewer.open();
  await expect(valuesOf('User')).toHaveText([/ann\s*2/, /bo\s*1/]);
  await page.getByLabel('Add a field').fill('state');
  await page.keyboard.press('Enter');
  await expect(valuesOf('state')).toHaveText([/CA\s*2/, /TX\s*1/]);
  await page.getByRole('link', { name: 'Exclude state=CA' }).click();
  await expect(rows).toHaveText([/third/]);
  await page.goBack();

  await rows.getByText('state=CA').first().click();
  await expect(page.getByRole('searchbox')).toHaveValue('state=CA');
  await expect(valuesOf('User')).toHaveText([/ann\s*1/, /bo\s*1/]);
  await valuesOf('User').getByRole('link', { name: 'ann', exact: true }).click();
  await expect(rows).toHaveText([/=1\+1/]);

  await page.getByText('Export', { exact: true }).click();
  const [header, ...table] = (await viewer.download('CSV')).trim().split('\r\n');
  expect(header).toContain('"data.state"');
  expect(table).toEqual([expect.stringContaining(`"'=1+1"`)]);
  await page.keyboard.press('Escape');
  await expect(page.getByRole('button', { name: 'CSV' })).toBeHidden();
  await expect(page.getByText('Export', { exact: true })).toBeFocused();
});

test.describe(() => {
  test.use({ timezoneId: 'Asia/Kolkata' });

  test("the range is a day that ends now, unless one is picked in the reader's zone", async ({
    page,
    viewer,
  }) => {
    const { rows } = viewer;
    await viewer.send([
      record('today', { time: ago(HOUR_MS) }),
      record('next year', { time: ago(-365 * DAY_MS) }),
      record('at noon'),
      record('at one', { time: HOUR_MS }),
    ]);
    await viewer.open('');
    await expect(rows).toHaveText([/today/]);
    await expect(page.getByText('30 min a bar')).toBeVisible();
    await viewer.search('at');
    await page.getByRole('link', { name: 'Search all time' }).click();
    await expect(rows).toHaveText([/at one/, /at noon/]);

    await page.getByLabel('Time range').selectOption('Custom range');
    await page.getByLabel('From', { exact: true }).fill('2025-03-01T17:30');
    await page.getByLabel('To', { exact: true }).fill('2025-03-01T17:00');
    await page.getByRole('button', { name: 'Apply' }).click();
    await expect(page.locator('[name=to]:invalid')).toBeFocused();
    await page.getByLabel('To', { exact: true }).fill('2025-03-01T18:30');
    await page.getByRole('button', { name: 'Apply' }).click();
    await expect(rows).toHaveText([/at noon/]);
    await page.reload();
    await expect(page.getByLabel('From', { exact: true })).toHaveValue('2025-03-01T17:30');
  });
});

import AxeBuilder from '@axe-core/playwright';
import { expect, test } from '@playwright/test';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { startExample } from '../support/example.js';

// One build serves them all.
test.describe.configure({ mode: 'default' });

let example;
let portHolder;

test.beforeAll(async () => {
  // If this fails, something else holds the default port, which serves as well.
  portHolder = createServer().listen(5180, '127.0.0.1');
  await once(portHolder, 'listening').catch(() => {});
  example = await startExample({ PORT: '' });
});

test.afterAll(async () => {
  portHolder.close();
  await example.stop();
});

/** Presses a button, and returns the id that the page shows for it. */
async function press(page, name) {
  const cards = page.getByRole('article').filter({ has: page.getByRole('heading', { name }) });
  const before = await cards.count();
  await page.getByRole('button', { name }).click();
  await expect(cards).toHaveCount(before + 1);
  return cards.first().locator('.correlation-id').textContent();
}

const codesUnder = async (id) => [...new Set((await example.recordsOf(id)).map(({ code }) => code))].sort();

test("Approve's click, request, server error and browser error share an id, and a second click has another", async ({
  page,
}) => {
  await page.goto(example.url);
  const ids = [await press(page, 'Approve'), await press(page, 'Approve')];
  expect(ids[0]).not.toBe(ids[1]);

  for (const id of ids) {
    await expect.poll(() => example.recordsOf(id)).toHaveLength(5);
    const byCode = Object.fromEntries((await example.recordsOf(id)).map((record) => [record.code, record]));
    expect(byCode).toMatchObject({
      puibrw010: { context: { interaction: 'click', element: 'Approve' } },
      puibrw007: { puibrw007: { method: 'POST', status: 500 } },
      puisrv002: { userId: 'u-17', puisrv002: { status: 500 } },
      locpip002: { exception: { cause: { code: 'LOCK_EXPIRED' } } },
      locpip001: { userId: 'u-17', context: { element: 'Approve' }, exception: { name: 'TypeError' } },
    });
  }
});

test('Approve and then at once another button give two clean timelines', async ({ page }) => {
  await page.goto(example.url);
  const held = new Promise((resolve) => page.route('**/approval', resolve));
  await page.getByRole('button', { name: 'Approve' }).click();
  const review = await press(page, 'Request review');
  await (await held).continue();

  const card = page.getByRole('article').filter({ hasText: 'Loan approval failed' });
  await expect(card.getByRole('heading')).toHaveText('Approve');
  const approval = await card.locator('.correlation-id').textContent();
  await expect
    .poll(() => codesUnder(approval))
    .toEqual(['locpip001', 'locpip002', 'puibrw007', 'puibrw010', 'puisrv002']);
  await expect.poll(() => codesUnder(review)).toEqual(['locpip003', 'puibrw010', 'puibrw012', 'puisrv001']);
});

test('each other button leaves its own records, in a page that stays accessible', async ({ page }) => {
  const expected = {
    'Request review': ['locpip003', 'puibrw010', 'puibrw012', 'puisrv001'],
    'Pull credit report': ['puibrw006', 'puibrw010', 'puisrv003'],
    Recalculate: ['puibrw001', 'puibrw010'],
    'Show documents': ['puibrw010', 'puibrw020'],
  };
  await page.goto(example.url);
  const ids = {};
  for (const name in expected) ids[name] = await press(page, name);

  for (const name in expected) await expect.poll(() => codesUnder(ids[name]), name).toEqual(expected[name]);
  await expect(page.getByRole('alert')).toContainText(ids['Show documents']);
  expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
});

test('the button that does nothing is a dead click', async ({ page }) => {
  await page.goto(example.url);
  const id = await press(page, 'Export terms');
  await expect.poll(() => codesUnder(id)).toEqual(['puibrw010', 'puibrw013']);
});

test("a failure links to its timeline, which shows both sides' original source", async ({
  page,
  context,
}) => {
  await page.goto(example.url);
  const id = await press(page, 'Approve');
  const [viewer] = await Promise.all([
    context.waitForEvent('page'),
    page.getByRole('link', { name: 'timeline' }).first().click(),
  ]);
  await expect(viewer).toHaveURL(`${example.collectorUrl}/v1/viewer?view=timeline&correlationId=${id}`);
  await expect(viewer.locator('.row')).toHaveCount(5);
  await expect(viewer.locator('.row').first()).toContainText('Interaction');

  const detail = viewer.getByRole('region', { name: 'Record' });
  await viewer.getByRole('link', { name: 'Loan approval failed' }).click();
  await expect(detail).toContainText('The page could not show an approval');
  await expect(detail.locator('[open] > summary')).toHaveText(/^src\/actions\.ts:11:\d+/);
  await expect(detail.locator('[open] .culprit')).toContainText('approval.reference');

  await viewer.getByRole('link', { name: 'could not finish' }).click();
  await expect(detail.locator('[open] .culprit')).toContainText(['Could not price', 'rate lock has expired']);
});

test("a hydration error shares the id of the server's render", async ({ page }) => {
  await page.route(example.url, async (route) => {
    const response = await route.fetch();
    await route.fulfill({ response, body: (await response.text()).replace('Maya', 'Someone else') });
  });
  const id = (await page.goto(example.url)).headers()['x-correlation-id'];
  await expect.poll(() => codesUnder(id)).toEqual(['puibrw021', 'puisrv001']);
});

test('it serves rendered HTML and a minified script with a source map, and no records', async ({
  request,
}) => {
  expect(example.url).toMatch(/^http:\/\/127\.0\.0\.1:(?!5180\/)\d+\/$/);
  const get = (path, options) => request.get(new URL(path, example.url).href, options);

  const html = await (await get('/')).text();
  expect(html).toContain('<h1>Maya Okafor</h1>');
  const script = /src="([^"]+)"/.exec(html)[1];
  expect(await (await get(script)).text()).not.toContain('function pullCreditReport');
  expect((await (await get(`${script}.map`)).json()).sources.join()).toContain('src/actions.ts');

  const read = await get('/v1/records', { headers: { authorization: `Bearer ${example.token}` } });
  expect(read.status()).toBe(404);
});

test('a busy PORT is refused by name', async () => {
  await expect(startExample({ PORT: new URL(example.url).port })).rejects.toThrow(/PORT=\d+: .*EADDRINUSE/);
});

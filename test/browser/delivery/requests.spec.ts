// What a page's requests carry, and where they may be led.
import { eventually, expect, faults, numbered, statsOf, stopTimers, storedMessages, test } from './fixtures';

test('a redirect to a sign-in route that answers 200 is no acknowledgement', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  await page.evaluate(() => log.info('kept'));
  for (const status of [301, 302, 303, 307, 308]) {
    const before = collector.requests.length;
    collector.fault = faults.signIn(status);
    const signedIn = page.waitForResponse('**/sign-in');
    expect(await page.evaluate(() => log.flush(200))).toBe(false);
    await signedIn;
    expect(collector.requests.length).toBeGreaterThan(before);
  }
  expect(await storedMessages(page)).toEqual(['kept']);
  await collector.recover();
  await eventually(async () => (await page.evaluate(() => log.flush(200)), collector.messages())).toEqual([
    'kept',
  ]);
});

test('a redirect that carries the body to the collector delivers it', async ({ page, visit, collector }) => {
  collector.fault = () => {
    collector.fault = faults.none;
    return faults.status(308, { location: collector.url })();
  };
  await visit(page);
  expect(await page.evaluate(() => (log.info('moved'), log.flush()))).toBe(true);
  expect(collector.requests).toHaveLength(2);
  expect(await collector.messages()).toEqual(['moved']);
});

test("the app's headers are not passed on to where a redirect leads", async ({ page, visit, collector }) => {
  collector.fault = faults.status(307, { location: '/elsewhere' });
  await visit(page, { collector: { url: collector.url, headers: { 'x-api-key': 'k' } } });
  await page.evaluate(() => log.error('kept'));
  await eventually(() => collector.requests.length).toBeGreaterThan(1);
  expect(collector.requests.map(({ url }) => url.pathname)).not.toContain('/elsewhere');
  expect(await statsOf(page)).toMatchObject({ queued: 1 });
});

test("a pipeline's type and fresh headers go with each request, the last one too, and are never stored", async ({
  page,
  site,
  collector,
}) => {
  await page.goto(`${site.url}/plain`);
  await page.evaluate(async (url) => {
    window.token = 'first-secret';
    const headers = () => ({ Authorization: window.token });
    window.log = start({
      collector: { url, headers, contentType: 'application/json', urlParameters: false },
    });
    log.info('early');
    await log.flush();
    window.token = 'second-secret';
  }, collector.url);
  await stopTimers(page);
  await page.evaluate(() => log.info('last'));
  await page.goto(`${site.url}/other`);

  await eventually(collector.messages).toEqual(['early', 'last']);
  expect(collector.requests).toMatchObject(
    ['first-secret', 'second-secret'].map((authorization) => ({
      url: { search: '' },
      headers: { authorization, 'content-type': 'application/json' },
    })),
  );
  const kept = await page.evaluate(async () =>
    JSON.stringify([await stored(), await indexedDB.databases(), localStorage, sessionStorage]),
  );
  expect(kept).toContain('last');
  expect(kept).not.toContain('secret');
});

test('with headers and beaconIsFinal, what the exit could not carry stays stored', async ({
  page,
  visit,
  site,
  collector,
}) => {
  await visit(page, {
    collector: { url: collector.url, headers: { 'x-api-key': 'k' }, beaconIsFinal: true },
  });
  collector.fault = faults.hang;
  await page.evaluate(() => logMany('step', 40, { padding: 5000 }));
  await eventually(() => collector.requests.length).toBe(1);
  await collector.recover();
  await page.goto(`${site.url}/plain`);

  const everywhere = async () => [...(await collector.messages()), ...(await storedMessages(page))].sort();
  await eventually(everywhere).toEqual(numbered('step', 40).sort());
  expect((await collector.messages()).length).toBeGreaterThan(10);
});

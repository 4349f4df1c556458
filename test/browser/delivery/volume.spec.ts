import { eventually, expect, numbered, statsOf, test } from './fixtures';

test('an error thrown in a fast loop gives the first few, then a count', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  await page.evaluate(() => {
    for (let turn = 0; turn < 1000; turn++) log.error('render failed', new Error('boom'));
    return log.flush(20_000);
  });
  const [first] = await collector.records();
  expect(await collector.messages()).toEqual(Array(5).fill('render failed'));
  expect(await collector.dataOf('puilog003')).toEqual([
    { count: 995, id: first.id, code: 'puilog001', message: 'render failed' },
  ]);
  expect(await statsOf(page)).toEqual({ logged: 1001, delivered: 6, queued: 0, dropped: { folded: 995 } });
});

test('errors that differ only in how long they took are folded', async ({ page, visit, collector }) => {
  await visit(page);
  await page.evaluate(() => {
    for (let durationMs = 0; durationMs < 20; durationMs++) log.child({ durationMs }).error('request failed');
    return log.flush(20_000);
  });
  expect(await collector.messages()).toHaveLength(5);
  expect(await collector.dataOf('puilog003')).toMatchObject([{ count: 15 }]);
});

test('errors that differ in data, message or user are never folded', async ({ page, visit, collector }) => {
  await visit(page);
  await page.evaluate(() => {
    const error = new Error('boom');
    for (let index = 0; index < 20; index++) {
      log.error('by data', { durationMs: `${index}` }, error);
      log.error(`by message ${index}`, error);
      log.child({ userId: `u-${index}` }).error('by user', error);
    }
    return log.flush(20_000);
  });
  expect(await collector.records()).toHaveLength(60);
});

test('counts that are pending at exit arrive', async ({ page, visit, site, collector }) => {
  await visit(page, { collector: { url: collector.url, sampleRate: 0, maxRepeats: 1 } });
  await page.evaluate((url) => {
    for (let turn = 0; turn < 10; turn++) log.error('again');
    logMany('step', 7);
    location.href = url;
  }, site.otherSiteUrl);
  await eventually(() => collector.dataOf('puilog003')).toMatchObject([{ count: 9 }]);
  await eventually(() => collector.dataOf('puilog002')).toEqual([{ count: 7, reasons: { sampled: 7 } }]);
});

test('a flood goes in large requests, with its text intact and no preflight', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  await page.evaluate(() => (logMany('€😀', 400, { padding: 5000 }), log.flush(20_000)));
  expect(await collector.messages()).toEqual(numbered('€😀', 400));
  // A preflight would be a request with no lines.
  expect(Math.min(...collector.requests.map(({ lines }) => lines.length))).toBeGreaterThan(0);
  expect(Math.max(...collector.requests.map(({ lines }) => lines.join().length))).toBeGreaterThan(256_000);
});

test('sampling keeps or leaves a whole session, and never a warning or an error', async ({
  page,
  site,
  visit,
  collector,
}) => {
  for (const sessionId of ['7fffffffffffffff', '8000000000000000']) {
    await page.goto(`${site.url}/plain`);
    await page.evaluate((id) => sessionStorage.setItem('emlog.session', id), sessionId);
    await visit(page, { collector: { url: collector.url, sampleRate: 0.5 } });
    await page.evaluate((name) => {
      for (const severity of ['info', 'warn', 'error']) log[severity](`${name} ${severity}`);
      return log.flush(20_000);
    }, sessionId[0]);
  }
  expect(await collector.messages()).toEqual(['7 info', '7 warn', '7 error', '8 warn', '8 error']);
});

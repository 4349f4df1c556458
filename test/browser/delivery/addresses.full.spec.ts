import { eventually, expect, faults, storedMessages, test } from './fixtures';

test('a relative url keeps its meaning after client-side navigation, and any key survives', async ({
  page,
  visit,
  collector,
}) => {
  const key = 'a&b=c d+é#?%';
  await visit(page, { collector: { url: 'v1/emlog?tenant=7', key } });
  await page.evaluate(() => {
    history.pushState(null, '', '/loans/17/');
    log.info('moved');
    return log.flush(20_000);
  });
  expect(await collector.messages()).toEqual(['moved']);
  expect(Object.fromEntries(collector.requests[0].url.searchParams)).toEqual({
    tenant: '7',
    key,
    sentAt: expect.stringMatching(/^\d{13}$/),
  });
});

test('a wrong clock that then steps back shows in the times, and delays nothing', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  await page.evaluate(() => {
    Date.now = () => Date.UTC(2040, 0);
    log.info('ahead');
    Date.now = () => Date.UTC(2020, 0);
    log.info('behind');
  });
  await eventually(collector.records).toMatchObject([
    { time: '2040-01-01T00:00:00.000Z' },
    { time: '2020-01-01T00:00:00.000Z' },
  ]);
  expect(collector.requests[0].url.searchParams.get('sentAt')).toBe(`${Date.UTC(2020, 0)}`);
});

test('a web worker stores its records, and a later one sends them', async ({ page, site, collector }) => {
  const runWorker = (code) =>
    page.evaluate((code) => {
      window.worker?.terminate();
      const source = `importScripts('${origin}/emlog.js'); const log = start({ collector: '/v1/emlog' }); ${code}`;
      window.worker = new Worker(URL.createObjectURL(new Blob([source], { type: 'text/javascript' })));
    }, code);
  await page.goto(`${site.url}/plain`);
  collector.fault = faults.status(503);
  await runWorker(`log.error('in a worker')`);
  await eventually(() => storedMessages(page)).toEqual(['in a worker']);
  await runWorker('');
  await collector.recover();
  await eventually(collector.messages).toEqual(['in a worker']);
});

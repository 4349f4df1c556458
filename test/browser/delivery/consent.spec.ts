import { eventually, expect, setHidden, statsOf, storedMessages, test } from './fixtures';

const traces = (page) =>
  page.evaluate(
    async () => (await indexedDB.databases()).length + sessionStorage.length + localStorage.length,
  );

test('pending keeps records in memory, and granted releases them under their own users', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page, { consent: 'pending' });
  await page.evaluate(() => ['ann', 'bob'].forEach((user) => (log.setUser(user), log.error(`by ${user}`))));
  await setHidden(page, true);
  await setHidden(page, false);
  expect(await page.evaluate(() => log.flush())).toBe(false);
  expect(await traces(page)).toBe(0);
  expect(collector.requests).toEqual([]);

  await page.evaluate(() => (log.setUser('cy'), log.setConsent('granted')));
  await eventually(collector.records).toMatchObject([{ userId: 'ann' }, { userId: 'bob' }]);
  expect(await page.evaluate(() => Object.keys(sessionStorage).sort())).toEqual([
    'emlog.session',
    'emlog.session.1',
  ]);
});

test('denied erases the queue and the session, and nothing of it is sent after a later grant', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  collector.refuseConnections();
  await page.evaluate(() => log.error('before'));
  await eventually(() => storedMessages(page)).toEqual(['before']);
  await page.evaluate(() => (log.setConsent('denied'), log.error('during')));
  await eventually(() => traces(page)).toBe(0);
  expect(await statsOf(page)).toEqual({ logged: 2, delivered: 0, queued: 0, dropped: { consent: 2 } });

  await collector.recover();
  await page.evaluate(() => (log.setConsent('granted'), log.info('after'), log.flush(20_000)));
  expect(await collector.records()).toMatchObject([{ message: 'after' }]);
});

test('what was held back before or during a denial is not sent after a later grant', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page, { hold: 'debug' });
  await page.evaluate(() => (log.debug('before'), log.setConsent('denied'), log.debug('during')));
  await page.evaluate(
    () => (log.setConsent('granted'), log.debug('after'), log.error('failed'), log.flush(20_000)),
  );
  expect(await collector.messages()).toEqual(['after', 'failed']);
});

test("starting as denied erases an earlier visit's queue and session", async ({ page, visit, collector }) => {
  await visit(page);
  collector.refuseConnections();
  await page.evaluate(() => log.error('earlier'));
  await visit(page, { consent: 'denied' });
  await eventually(() => traces(page)).toBe(0);
});

import { launchOptions } from '../../support/chromium.js';
import {
  cutOff,
  eventually,
  expect,
  faults,
  notIn,
  numbered,
  PLAIN_HTTP_HOST,
  setHidden,
  statsOf,
  storedMessages,
  test,
} from './fixtures';

test.use({ launchOptions: await launchOptions(`--host-resolver-rules=MAP ${PLAIN_HTTP_HOST} 127.0.0.1`) });

test('of several tabs on one backlog, one sends each record', async ({ context, visit, collector }) => {
  collector.refuseConnections();
  const first = await visit(await context.newPage());
  await cutOff(first);
  await first.evaluate(() => logMany('step', 300));
  await eventually(() => storedMessages(first)).toHaveLength(300);
  const others = [await visit(await context.newPage()), await visit(await context.newPage())];
  await first.close();
  const total = async (name) =>
    (await Promise.all(others.map(statsOf))).reduce((sum, stats) => sum + stats[name], 0);
  await eventually(() => total('queued')).toBe(300);

  await collector.recover();
  await Promise.all(others.map((tab) => tab.evaluate(() => log.flush())));
  await eventually(() => total('delivered')).toBe(300);
  expect(await collector.messages()).toEqual(numbered('step', 300));
  expect(collector.requests.flatMap(({ lines }) => lines)).toHaveLength(300);
});

test('an idle tab takes over what a newer tab leaves behind', async ({ page, context, visit, collector }) => {
  await visit(page);
  const newer = await visit(await context.newPage());
  collector.refuseConnections();
  await newer.evaluate(() => log.info('left behind'));
  await newer.close();
  await eventually(() => statsOf(page)).toMatchObject({ queued: 1 });
  await collector.recover();
  await eventually(collector.messages).toEqual(['left behind']);
});

test('a tab that was waiting takes over what another stores up to the moment it leaves', async ({
  context,
  site,
  visit,
  collector,
}) => {
  collector.refuseConnections();
  const leaving = await visit(await context.newPage());
  await leaving.evaluate(() => log.error('first'));
  const waiting = await visit(await context.newPage());
  await leaving.evaluate(() => log.error('second'));
  await leaving.evaluate((url) => (log.info('last'), void (location.href = url)), site.otherSiteUrl);
  await eventually(() => statsOf(waiting)).toMatchObject({ queued: 3 });
});

test(
  'on plain http, with no Web Locks, tabs share a backlog without multiplying it',
  notIn('webkit'),
  async ({ context, site, collector }) => {
    const options = encodeURIComponent('{"collector":"/v1/emlog"}');
    const tabs = [await context.newPage(), await context.newPage()];
    collector.fault = faults.status(503);
    for (const [index, tab] of tabs.entries()) {
      await tab.goto(`http://${PLAIN_HTTP_HOST}:${site.port}/?options=${options}`);
      expect(await tab.evaluate(() => 'locks' in navigator)).toBe(false);
      await tab.evaluate((name) => log.error(name), `tab ${index}`);
      await eventually(() => storedMessages(tab)).toHaveLength(index + 1);
    }
    for (const tab of [...tabs, ...tabs]) await setHidden(tab, false);
    for (const tab of tabs) await eventually(() => statsOf(tab)).toMatchObject({ queued: 2 });

    await collector.recover();
    expect(await tabs[0].evaluate(() => log.flush(20_000))).toBe(true);
    expect(await collector.messages()).toEqual(['tab 0', 'tab 1']);
  },
);

test('two apps on a page each keep their own queue', async ({ page, visit, collector }) => {
  await visit(page);
  collector.refuseConnections();
  await page.evaluate(() => (log.error('shell'), start({ appName: 'LOC.Widget' }).error('widget')));
  await eventually(() => storedMessages(page)).toEqual(['shell', 'widget']);
  await page.reload();
  await collector.recover();
  await eventually(collector.messages).toEqual(['shell']);

  await page.evaluate(() => void start({ appName: 'LOC.Widget' }));
  await eventually(collector.records).toMatchObject([{ appName: 'LOC.Pipeline' }, { appName: 'LOC.Widget' }]);
});

test("two loggers of one app do not send each other's records", async ({ page, visit, collector }) => {
  await visit(page);
  collector.refuseConnections();
  await page.evaluate(() => log.error('first'));
  await eventually(() => storedMessages(page)).toEqual(['first']);
  await page.evaluate(() => (window.second = start()).error('second'));
  await eventually(() => storedMessages(page)).toEqual(['first', 'second']);
  await collector.recover();
  expect(await page.evaluate(() => Promise.all([log.flush(20_000), second.flush(20_000)]))).toEqual([
    true,
    true,
  ]);
  expect(collector.requests.flatMap(({ lines }) => lines)).toHaveLength(2);
});

test('a closed logger leaves its records to the next one, and counts what comes late', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  collector.refuseConnections();
  expect(await page.evaluate(() => (log.info('early'), log.close(50)))).toBe(false);
  expect(await page.evaluate(() => (log.info('late'), log.stats().dropped))).toEqual({ closed: 1 });
  await collector.recover();
  await page.evaluate(() => void start());
  await eventually(collector.messages).toEqual(['early']);
});

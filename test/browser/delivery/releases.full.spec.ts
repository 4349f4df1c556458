// A tab of the released build beside a tab of this one. They must agree on what is stored, on locks and on messages.
import {
  eventually,
  expect,
  fallbackItems,
  faults,
  leaveWithUnwrittenDrops,
  numbered,
  statsOf,
  storedMessages,
  test,
} from './fixtures';

const QUERIES = { 'the release': '?released', 'this build': '' };

for (const [leaver, heir] of [Object.keys(QUERIES), Object.keys(QUERIES).reverse()]) {
  test.describe(`${heir} takes over from ${leaver}`, () => {
    async function open(context, site, build) {
      const tab = await context.newPage();
      await tab.goto(`${site.url}/${QUERIES[build]}`);
      await tab.evaluate(() => storageOpened());
      return tab;
    }

    test('when its lock is free, and no sooner', async ({ context, site, collector }) => {
      collector.fault = faults.status(503);
      const leaving = await open(context, site, leaver);
      await leaving.evaluate(() => logMany('step', 300));
      await eventually(() => storedMessages(leaving)).toHaveLength(300);
      const staying = await open(context, site, heir);
      await eventually(() =>
        staying.evaluate(async () => (await navigator.locks.query()).pending.length),
      ).toBe(1);
      expect(await statsOf(staying)).toMatchObject({ queued: 0 });

      await leaving.close();
      await eventually(() => statsOf(staying)).toMatchObject({ queued: 300 });
      await collector.recover();
      await eventually(collector.messages).toEqual(numbered('step', 300));
      await eventually(() => storedMessages(staying)).toEqual([]);
    });

    test('on its message', async ({ context, site, collector }) => {
      collector.fault = faults.status(503);
      const leaving = await open(context, site, leaver);
      const staying = await open(context, site, heir);
      await staying.evaluate(() => log.flush());
      await leaving.evaluate(() => log.error('left behind'));
      await eventually(() => storedMessages(leaving)).toEqual(['left behind']);
      await leaving.evaluate(() => log.close(0));
      await eventually(() => statsOf(staying)).toMatchObject({ queued: 1 });
    });

    test('through localStorage', async ({ context, site, collector }) => {
      collector.fault = faults.status(503);
      const staying = await open(context, site, heir);
      const leaving = await context.newPage();
      await leaving.goto(`${site.url}/plain${QUERIES[leaver]}`);
      await leaving.evaluate(() => {
        indexedDB.open = () => ({});
        const log = start();
        log.error('left behind');
        return log.close(0);
      });
      await eventually(() => statsOf(staying)).toMatchObject({ queued: 1 });
      await collector.recover();
      await eventually(collector.messages).toEqual(['left behind']);
      await eventually(() => storedMessages(staying)).toEqual([]);
    });
  });
}

test('the release clears away the deletions that this build left in localStorage, and sends every record', async ({
  page,
  site,
  visit,
  collector,
}) => {
  await visit(page, { collector: { url: collector.url, maxBytes: 100_000 } });
  const items = await leaveWithUnwrittenDrops(page, { old: 15, new: 18 });
  expect(items).toContain('');

  await page.goto(`${site.url}/${QUERIES['the release']}`);
  await eventually(async () => (await page.evaluate(() => log.flush()), storedMessages(page))).toEqual([]);
  await eventually(collector.messages).toEqual([...numbered('old', 15), ...numbered('new', 18)]);
  expect(collector.requests.flatMap(({ lines }) => lines).filter((line) => !line.startsWith('{'))).toEqual(
    [],
  );
  await eventually(() => fallbackItems(page)).toBe(0);
});

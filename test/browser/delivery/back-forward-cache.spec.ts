import { launchOptions } from '../../support/chromium.js';
import { eventually, expect, faults, storedMessages, test } from './fixtures';

// Playwright turns the cache off unless told otherwise, and so does a headless shell such as the packaged one.
test.use({
  launchOptions: {
    ...(await launchOptions('--enable-bfcache')),
    ignoreDefaultArgs: ['--disable-back-forward-cache'],
  },
});

test('a page with a backlog stays cached while the next page sends it, and logs again once restored', async ({
  page,
  visit,
  site,
  collector,
}) => {
  await visit(page);
  collector.fault = faults.status(503);
  await page.evaluate(() => {
    addEventListener('pageshow', ({ persisted }) => log.info(`restored: ${persisted}`));
    log.error('before');
  });
  await eventually(() => storedMessages(page)).toEqual(['before']);
  await page.evaluate((url) => {
    log.info('leaving');
    location.href = url;
  }, `${site.url}/?next`);
  await page.waitForURL(/next/);
  await collector.recover();
  await eventually(collector.messages).toEqual(['before', 'leaving']);
  expect(await page.evaluate(() => log.flush())).toBe(true);

  await page.evaluate(() => history.back());
  await eventually(collector.messages).toEqual(['before', 'leaving', 'restored: true']);
});

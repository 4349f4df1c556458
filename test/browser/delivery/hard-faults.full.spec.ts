import { chromium } from '@playwright/test';
import { once } from 'node:events';
import { findChromium } from '../../support/chromium.js';
import {
  eventually,
  expect,
  faults,
  notIn,
  numbered,
  setHidden,
  statsOf,
  storedMessages,
  test,
} from './fixtures';

async function killBrowser(context) {
  const session = await context.browser().newBrowserCDPSession();
  const { processInfo } = await session.send('SystemInfo.getProcessInfo');
  const closed = once(context, 'close');
  process.kill(processInfo.find(({ type }) => type === 'browser').id, 'SIGKILL');
  await closed;
}

async function crashRenderer(page) {
  const session = await page.context().newCDPSession(page);
  // The command is never answered.
  session.send('Page.crash').catch(() => {});
  await page.waitForEvent('crash');
}

test(
  'records outlive a killed browser',
  notIn('firefox', 'webkit'),
  async ({ visit, collector }, testInfo) => {
    const options = { executablePath: await findChromium() };
    const launch = () => chromium.launchPersistentContext(testInfo.outputPath('profile'), options);
    collector.refuseConnections();
    const killed = await launch();
    const page = await visit(await killed.newPage());
    await page.evaluate(() => logMany('step', 200));
    await eventually(() => storedMessages(page)).toHaveLength(200);
    await killBrowser(killed);

    await collector.recover();
    const restarted = await launch();
    try {
      await visit(await restarted.newPage());
      await eventually(collector.messages).toEqual(numbered('step', 200));
    } finally {
      await restarted.close();
    }
  },
);

test(
  'records outlive a renderer that crashes 300 ms after the call',
  notIn('firefox', 'webkit'),
  async ({ page, context, visit, collector }) => {
    collector.refuseConnections();
    await visit(page);
    // Timed in the page, so that a loaded machine delays the write and the crash alike.
    await page.evaluate(() => (logMany('step', 100), new Promise((resolve) => setTimeout(resolve, 300))));
    await crashRenderer(page);
    await collector.recover();
    await visit(await context.newPage());
    await eventually(collector.messages).toEqual(numbered('step', 100));
  },
);

test(
  'a tab that comes into view takes over from one that crashed',
  notIn('firefox', 'webkit'),
  async ({ page, context, visit, collector }) => {
    await visit(page);
    const crashing = await visit(await context.newPage());
    collector.refuseConnections();
    await crashing.evaluate(() => log.error('last words'));
    await eventually(() => storedMessages(page)).toEqual(['last words']);
    await crashRenderer(crashing);
    await collector.recover();
    await setHidden(page, false);
    await eventually(collector.messages).toEqual(['last words']);
  },
);

test(
  '500 KB pending on a slow link outlive a closed tab',
  notIn('firefox', 'webkit'),
  async ({ page, context, visit, collector }) => {
    await visit(page);
    const session = await context.newCDPSession(page);
    await session.send('Network.enable');
    await session.send('Network.emulateNetworkConditions', {
      offline: false,
      latency: 400,
      downloadThroughput: 50_000,
      uploadThroughput: 50_000,
    });
    await page.evaluate(() => logMany('large', 100, { padding: 5000 }));
    await page.close();
    await visit(await context.newPage());
    await eventually(collector.messages).toEqual(numbered('large', 100));
  },
);

test('the default bound of 5 MB holds, and what it sheds is reported', async ({ page, visit, collector }) => {
  collector.fault = faults.status(503);
  await visit(page);
  await page.evaluate(() => logMany('large', 1200, { padding: 5000 }));
  const { queued, dropped } = await statsOf(page);
  await eventually(() => page.evaluate(async () => JSON.stringify(await stored()).length)).toBeGreaterThan(
    4_700_000,
  );
  await eventually(() => page.evaluate(async () => JSON.stringify(await stored()).length)).toBeLessThan(
    5_000_002,
  );
  await collector.recover();
  await eventually(() => collector.dataOf('puilog002')).toEqual([{ count: 1200 - queued, reasons: dropped }]);
  await eventually(collector.messages).toEqual(numbered('large', 1200).slice(-queued));
});

test('a count of repeats arrives by itself while the page stays open', async ({ page, visit, collector }) => {
  await visit(page);
  await page.evaluate(() => Array.from({ length: 50 }, () => log.error('again')));
  await eventually(() => collector.dataOf('puilog003')).toMatchObject([{ count: 45 }]);
});

test('a burst of 10,000 records meets no cap', async ({ page, visit, collector }) => {
  await visit(page);
  expect(await page.evaluate(() => (logMany('step', 10_000), log.flush(50_000)))).toBe(true);
  expect(await collector.messages()).toEqual(numbered('step', 10_000));
});

test('a request that hangs is given up, and its records are sent again', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  collector.fault = faults.hang;
  await page.evaluate(() => logMany('step', 200));
  await eventually(() => collector.requests.length).toBe(1);
  await collector.recover();
  await eventually(collector.messages).toEqual(numbered('step', 200));
});

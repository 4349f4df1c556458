import {
  eventually,
  expect,
  faults,
  notIn,
  numbered,
  setHidden,
  stopTimers,
  storedMessages,
  test,
} from './fixtures';

test('records are sent in order, and deleted from storage once acknowledged', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  await page.evaluate(() => ['info', 'error', 'warn'].forEach((severity) => log[severity](severity)));
  await eventually(collector.messages).toEqual(['info', 'error', 'warn']);
  await eventually(() => storedMessages(page)).toEqual([]);
  expect(collector.requests.map(({ lines }) => lines.map((line) => JSON.parse(line).message))).toEqual([
    ['info', 'error', 'warn'],
  ]);
  expect(await page.evaluate(() => log.stats())).toEqual({ logged: 3, delivered: 3, queued: 0, dropped: {} });
});

test('leaving for another site in the tick of the call delivers with no further visit', async ({
  page,
  visit,
  site,
  collector,
}) => {
  await visit(page);
  await page.evaluate((url) => {
    logMany('step', 100);
    location.href = url;
  }, site.otherSiteUrl);
  await eventually(collector.messages).toEqual(numbered('step', 100));
});

test('closing the tab on a slow link delivers with no further visit', async ({
  page,
  visit,
  collector,
  browserName,
}) => {
  await visit(page);
  collector.fault = faults.slow(1000);
  await page.evaluate(() => logMany('step', 200));
  // These are more than a beacon holds. Without `fetchLater`, the oldest arrive only if their request has left.
  if (browserName !== 'chromium') await eventually(() => collector.requests.length).toBeGreaterThan(0);
  await page.close();
  await eventually(collector.messages).toEqual(numbered('step', 200));
});

test('500 KB logged in the tick of a reload all arrive', async ({ page, visit, collector, browserName }) => {
  await visit(page);
  // The records can arrive first, and Chromium never finishes closing a tab that is in the middle of a reload.
  const reloaded = browserName === 'chromium' && page.waitForEvent('load');
  await page.evaluate(() => {
    logMany('large', 100, { padding: 5000 });
    location.reload();
  });
  await reloaded;
  await eventually(collector.messages).toEqual(numbered('large', 100));
});

test(
  'twice what a beacon holds arrives with no further visit',
  notIn('firefox', 'webkit'),
  async ({ page, visit, site, collector }) => {
    await visit(page);
    await page.evaluate((url) => {
      window.fetch = () => new Promise(() => {});
      logMany('large', 22, { padding: 5000 });
      location.href = url;
    }, site.otherSiteUrl);
    await eventually(async () => (await collector.messages()).sort()).toEqual(numbered('large', 22).sort());
  },
);

test('a page that leaves in an outage, before its database has opened, loses nothing', async ({
  page,
  visit,
  site,
  collector,
}) => {
  collector.fault = faults.hangUp;
  await page.goto(`${site.url}/plain`);
  await page.evaluate((url) => {
    indexedDB.open = () => ({});
    window.log = start();
    logMany('early', 30, { padding: 5000 });
    location.href = url;
  }, site.otherSiteUrl);
  await page.waitForURL(site.otherSiteUrl);

  await visit(page);
  await collector.recover();
  await eventually(async () => (await collector.messages()).sort()).toEqual(numbered('early', 30).sort());
  await eventually(() => storedMessages(page)).toEqual([]);
});

test('an open tab takes over what a page with no database leaves behind', async ({
  page,
  context,
  visit,
  site,
  collector,
}) => {
  collector.fault = faults.hangUp;
  const staying = await visit(await context.newPage());
  await page.goto(`${site.url}/plain`);
  await page.evaluate(() => {
    indexedDB.open = () => ({});
    start().error('left behind');
  });
  await page.goto(site.otherSiteUrl);
  await eventually(() => staying.evaluate(() => log.stats().queued)).toBe(1);
  await collector.recover();
  await eventually(collector.messages).toEqual(['left behind']);
});

test('the beacon carries errors ahead of newer records', async ({ page, visit, site, collector }) => {
  await visit(page);
  collector.fault = faults.hang;
  await page.evaluate(() => {
    logMany('before', 30, { padding: 5000 });
    log.error('the one that matters');
    logMany('after', 30, { padding: 5000 });
  });
  await eventually(() => collector.requests.length).toBe(1);
  await collector.recover();
  await page.goto(site.otherSiteUrl);
  await eventually(collector.messages).toContain('the one that matters');
});

test("what the app logs in its own exit handlers, after the logger's have run, arrives", async ({
  page,
  visit,
  site,
  collector,
  browserName,
}) => {
  await visit(page);
  await page.evaluate(() => {
    for (const type of ['pagehide', 'visibilitychange']) addEventListener(type, () => log.info(type));
  });
  // Leaving the site ends Firefox's process, which may halt the app's handler before it logs.
  await page.goto(browserName === 'firefox' ? `${site.url}/plain` : site.otherSiteUrl);
  await eventually(async () => (await collector.messages()).sort()).toEqual(['pagehide', 'visibilitychange']);
});

test('a page that is hidden, and may be killed unannounced, beacons and keeps its records', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  await stopTimers(page);
  await page.evaluate(() => log.info('switching apps'));
  await setHidden(page, true);
  await eventually(collector.messages).toEqual(['switching apps']);
  expect(await storedMessages(page)).toEqual(['switching apps']);
});

// WebKit tells of the refusal in a later task, which a page that is leaving may never get.
test(
  "a smaller beacon is sent when the app's own have used most of the allowance",
  notIn('webkit'),
  async ({ page, visit, collector }) => {
    await visit(page);
    await stopTimers(page);
    collector.fault = (body, pass) => (body.startsWith('{') ? pass(body) : faults.hang());
    await page.evaluate((url) => {
      navigator.sendBeacon(url, 'x'.repeat(60_000));
      log.error('failed');
      logMany('step', 50);
    }, collector.url);
    await setHidden(page, true);
    await eventually(collector.messages).toContain('failed');
  },
);

test('with beaconIsFinal, a beaconed record is not sent again', async ({ page, visit, site, collector }) => {
  await visit(page, { collector: { url: collector.url, beaconIsFinal: true } });
  await stopTimers(page);
  await page.evaluate(() => log.error('once'));
  await page.goto(`${site.url}/plain`);
  await eventually(collector.messages).toEqual(['once']);
  expect(await storedMessages(page)).toEqual([]);
  expect(collector.requests).toHaveLength(1);
});

test('a page with nothing to send runs no timer and holds no lock', async ({ page, visit }) => {
  await page.addInitScript(() => {
    const { setTimeout: start, clearTimeout: stop } = window;
    const timers = (window.timers = new Set());
    window.setTimeout = (work, delay, ...args) => {
      const timer = start(() => (timers.delete(timer), work(...args)), delay);
      timers.add(timer);
      return timer;
    };
    window.clearTimeout = (timer) => (timers.delete(timer), stop(timer));
  });
  await visit(page);
  await page.evaluate(() => (log.error('failed'), log.flush()));
  const busy = () => page.evaluate(async () => timers.size + (await navigator.locks.query()).held.length);
  await eventually(busy).toBe(0);
});

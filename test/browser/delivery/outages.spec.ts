import {
  eventually,
  expect,
  faults,
  notIn,
  numbered,
  setHidden,
  statsOf,
  stopTimers,
  storedMessages,
  test,
} from './fixtures';

const PASSING_FAULTS = {
  'a 503': faults.status(503),
  'a 404 from a bad deploy': faults.status(404),
  'a lost acknowledgement': faults.lostAcknowledgement,
  'a 200 from a captive portal': faults.webPage,
};

for (const [name, fault] of Object.entries(PASSING_FAULTS)) {
  test(`every record is stored once after ${name}`, async ({ page, visit, collector }) => {
    await visit(page);
    collector.fault = fault;
    await page.evaluate(() => logMany('failure', 200, { severity: 'error' }));
    await eventually(() => collector.requests.length).toBeGreaterThan(0);
    await collector.recover();
    await eventually(() => statsOf(page)).toEqual({ logged: 200, delivered: 200, queued: 0, dropped: {} });
    expect(await collector.messages()).toEqual(numbered('failure', 200));
  });
}

test('records outlive a reload while connections are refused', async ({ page, visit, collector }) => {
  await visit(page);
  collector.refuseConnections();
  await page.evaluate(() => logMany('step', 200));
  await page.reload();
  await eventually(() => statsOf(page)).toMatchObject({ queued: 200 });
  await collector.recover();
  await eventually(collector.messages).toEqual(numbered('step', 200));
});

test('coming back online sends at once', notIn('webkit'), async ({ page, visit, context, collector }) => {
  await visit(page);
  await context.setOffline(true);
  expect(await page.evaluate(() => (log.info('offline'), log.flush(100)))).toBe(false);
  await page.evaluate(() => {
    // Cancels the backoff, so that only the event can make it send.
    for (let timer = setTimeout(() => {}); timer; timer--) clearTimeout(timer);
  });
  await context.setOffline(false);
  await eventually(collector.messages).toEqual(['offline']);
});

test('becoming visible sends at once', async ({ page, visit, collector }) => {
  await visit(page);
  await stopTimers(page);
  await page.evaluate(() => log.info('waiting'));
  await setHidden(page, false);
  await eventually(collector.messages).toEqual(['waiting']);
});

const RETRY_AFTER = {
  'in seconds on a 429': () => faults.status(429, { 'retry-after': '2' }),
  'as a date on a 503, by a clock that differs from ours': () =>
    faults.status(503, {
      date: 'Mon, 01 Jan 2001 00:00:00 GMT',
      'retry-after': 'Mon, 01 Jan 2001 00:00:02 GMT',
    }),
};

for (const [form, fault] of Object.entries(RETRY_AFTER)) {
  test(`Retry-After ${form} holds back even a flush`, async ({ page, visit, collector }) => {
    await visit(page);
    collector.fault = fault();
    await page.evaluate(() => (log.info('patient'), log.flush(0)));
    await eventually(() => collector.requests.length).toBe(1);
    await collector.recover();
    await eventually(() => page.evaluate(() => log.flush(50))).toBe(true);
    const [first, second] = collector.requests;
    expect(second.at - first.at).toBeGreaterThanOrEqual(2000);
    expect(await collector.messages()).toEqual(['patient']);
  });
}

test("a proxy's 413 splits the batch, and costs only a line that is too large alone", async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  collector.fault = faults.sizeLimit(5000);
  await page.evaluate(() => {
    logMany('huge', 1, { padding: 6000 });
    logMany('step', 100);
  });
  await eventually(() => collector.dataOf('puilog002')).toEqual([{ count: 1, reasons: { tooLarge: 1 } }]);
  expect(await collector.messages()).toEqual(numbered('step', 100));
});

test('a 413 that CORS hides from the page still shrinks the batch', async ({ page, visit, collector }) => {
  await visit(page);
  collector.fault = faults.sizeLimit(35_000, {});
  await page.evaluate(() => (logMany('step', 150), log.flush(0)));
  await eventually(collector.messages).toEqual(numbered('step', 150));
});

test('a line that the collector turns down is counted, and fails the flush', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  collector.fault = faults.spoil('bad');
  expect(await page.evaluate(() => (log.info('good'), log.info('bad'), log.flush(20_000)))).toBe(false);
  await eventually(() => collector.dataOf('puilog002')).toEqual([{ count: 1, reasons: { rejected: 1 } }]);
  expect(await collector.messages()).toEqual(['good']);
});

test(
  'behind a content blocker, records wait within the bound and none is about the failures',
  notIn('webkit'),
  async ({ page, visit, collector }) => {
    await page.route('**/v1/emlog*', (route) => route.abort('blockedbyclient'));
    await visit(page, { collector: { url: collector.url, maxBytes: 20_000 } });
    const failures = Promise.all([0, 1].map(() => page.waitForEvent('requestfailed')));
    await page.evaluate(() => logMany('step', 500));
    await failures;
    const { logged, queued, dropped } = await statsOf(page);
    expect({ logged, accounted: queued + dropped.overflow }).toEqual({ logged: 500, accounted: 500 });
    expect(await storedMessages(page)).toHaveLength(queued);
    expect(queued).toBeLessThan(70);
  },
);

// A line that the collector refuses is always either still stored or counted, and never both.
import {
  eventually,
  expect,
  fallbackItems,
  faults,
  leaveWithUnwrittenDrops,
  storedMessages,
  test,
} from './fixtures';

const refuseBad = faults.spoil('bad');

/** Holds back the next answer until `release`, or until another request comes. Those get no answer. */
function holdNextAnswer(collector) {
  let release;
  const released = new Promise((resolve) => (release = resolve));
  const arrived = new Promise((onArrival) => {
    collector.fault = async (body, pass) => {
      collector.fault = () => (release(), faults.hangUp());
      const answer = await refuseBad(body, pass);
      onArrival();
      return released.then(() => answer);
    };
  });
  return { arrived, release };
}

const storedSummaries = (page) =>
  page.evaluate(async () => (await stored()).map((record) => record.puilog002 ?? record.message));

test('the count of refused lines is stored as they are deleted, though other records still wait', async ({
  page,
  visit,
  collector,
}) => {
  await visit(page);
  const { arrived, release } = holdNextAnswer(collector);
  await page.evaluate(() => (log.error('bad'), log.flush(0)));
  await arrived;
  await page.evaluate(() => log.error('later'));
  release();
  await eventually(() => storedSummaries(page)).toEqual(['later', { count: 1, reasons: { rejected: 1 } }]);
});

for (const [name, counts] of Object.entries({
  'part of a batch': { old: 6, new: 15 },
  'whole batches': { old: 15, new: 18 },
})) {
  test(`a drop of ${name} is counted once, though the page's last write never lands`, async ({
    page,
    visit,
    collector,
  }) => {
    const options = { collector: { url: collector.url, maxBytes: 100_000 } };
    await visit(page, options);
    await leaveWithUnwrittenDrops(page, counts);

    await visit(page, options);
    await eventually(async () => (await page.evaluate(() => log.flush()), storedMessages(page))).toEqual([]);
    expect(await collector.countStoredOrDropped()).toBe(counts.old + counts.new);
    await eventually(() => fallbackItems(page)).toBe(0);
  });
}

// Chromium goes on running a closed tab for a moment. About half the time, an answer arrives within it.
test('a refusal that reaches a tab as it closes is counted once', async ({ context, visit, collector }) => {
  let tab = await visit(await context.newPage());
  for (let closed = 1; closed <= 6; closed++) {
    const { arrived } = holdNextAnswer(collector);
    await tab.evaluate(() => (log.error('bad'), log.flush(0)));
    await arrived;
    await tab.evaluate(() => log.error('later'));
    await tab.close();

    collector.fault = refuseBad;
    tab = await visit(await context.newPage());
    await eventually(async () => (await tab.evaluate(() => log.flush()), storedSummaries(tab))).toEqual([]);
    expect(await collector.dataOf('puilog002')).toHaveLength(closed);
  }
});

// Interleaves logging, failures, exits and tabs at random in a real browser, and accounts for every record.
import fc from 'fast-check';
import { eventually, expect, faults, setHidden, test } from './fixtures';

const FAULTS = [
  faults.none,
  faults.status(503),
  faults.hangUp,
  faults.lostAcknowledgement,
  faults.webPage,
  faults.slow(200),
  faults.sizeLimit(4000),
];
const ACTIONS = [
  'log',
  'log',
  'log',
  'repeat',
  'spoil',
  'fault',
  'fault',
  'flush',
  'hide',
  'reload',
  'open',
  'close',
];
const MAX_TABS = 3;

const step = fc.record({
  action: fc.constantFrom(...ACTIONS),
  choice: fc.nat(1000),
  count: fc.integer({ min: 1, max: 60 }),
});

/** The app's distinct records, with those that the logger's reports own up to. */
function accountedFor(records) {
  const totals = { sound: 0, spoiled: 0 };
  for (const record of new Map(records.map((each) => [each.id, each])).values()) {
    const isSpoiled = record.code === 'puilog002' || record.message.startsWith('spoiled');
    totals[isSpoiled ? 'spoiled' : 'sound'] += record.logger === 'emlog' ? record[record.code].count : 1;
  }
  return totals;
}

export function testModel(seed, stepCount) {
  test(`logged = delivered + still queued + counted as dropped (seed ${seed})`, async ({
    context,
    site,
    visit,
    collector,
  }) => {
    const setFault = (fault) =>
      (collector.fault = (body, pass) => fault(body, (passed) => faults.spoil('spoiled')(passed, pass)));
    const tabs = [await visit(await context.newPage())];
    const logged = { sound: 0, spoiled: 0 };
    setFault(faults.none);

    for (const [turn, { action, choice, count }] of fc
      .sample(step, { seed, numRuns: stepCount, unbiased: true })
      .entries()) {
      const tab = tabs[choice % tabs.length];
      if (action === 'log' || action === 'spoil') {
        const name = `${action === 'log' ? 'turn' : 'spoiled'} ${turn}`;
        const severity = ['info', 'warn', 'error'][choice % 3];
        await tab.evaluate((args) => logMany(...args), [name, count, { severity }]);
        logged[action === 'log' ? 'sound' : 'spoiled'] += count;
      } else if (action === 'repeat') {
        await tab.evaluate((length) => void Array.from({ length }, () => log.error('again')), count);
        logged.sound += count;
      } else if (action === 'fault') setFault(FAULTS[choice % FAULTS.length]);
      else if (action === 'flush') await tab.evaluate(() => log.flush(100));
      else if (action === 'hide') await setHidden(tab, count % 2 === 0);
      else if (action === 'reload') await visit(tab);
      else if (action === 'open' && tabs.length < MAX_TABS) tabs.push(await visit(await context.newPage()));
      else if (action === 'close' && tabs.length > 1) await tabs.splice(tabs.indexOf(tab), 1)[0].close();
    }

    setFault(faults.hangUp);
    for (const tab of tabs) await tab.goto(`${site.url}/plain`);
    const stillQueued = () => tabs[0].evaluate(() => stored());
    const everywhere = async () => [...(await stillQueued()), ...(await collector.records())];
    await eventually(async () => accountedFor(await everywhere())).toEqual(logged);

    setFault(faults.none);
    await visit(tabs[0]);
    await eventually(async () => (await tabs[0].evaluate(() => log.flush()), stillQueued())).toEqual([]);
    await tabs[0].evaluate(() => log.flush(20_000));
    expect(accountedFor(await collector.records())).toEqual(logged);
  });
}

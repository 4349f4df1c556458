// The core of the fault matrix in Firefox and WebKit.
import { startFirefox, startWebKit } from '../../support/other-browsers.js';
import { eventually, faults, numbered, test } from './fixtures';

for (const [name, startBrowser] of Object.entries({ Firefox: startFirefox, WebKit: startWebKit })) {
  test.describe(name, () => {
    let tab;
    test.beforeEach(async ({ site }) => {
      tab = await startBrowser();
      await tab.goto(site.url);
      await tab.run('return storageOpened()');
    });
    test.afterEach(() => tab?.quit());

    test('leaving in the tick of the call delivers with no further visit', async ({ site, collector }) => {
      await tab.run(`logMany('step', 100); location.href = '${site.otherSiteUrl}'`);
      await eventually(collector.messages).toEqual(numbered('step', 100));
    });

    test('records logged in the tick of a reload outlive an outage', async ({ collector }) => {
      collector.refuseConnections();
      await tab.run(`logMany('step', 200, { padding: 2000 }); location.reload()`);
      // The script fails while one page is replacing the other.
      const stats = () => tab.run('return log.stats()').catch(() => ({}));
      await eventually(stats).toMatchObject({ logged: 0, queued: 200 });
      await collector.recover();
      await eventually(collector.messages).toEqual(numbered('step', 200));
    });

    test('a flood arrives whole', async ({ collector }) => {
      await tab.run(`logMany('€', 300, { padding: 5000 })`);
      await eventually(collector.messages).toEqual(numbered('€', 300));
    });

    test('a lost acknowledgement is followed by a resend, and each record is stored once', async ({
      collector,
    }) => {
      collector.fault = faults.lostAcknowledgement;
      await tab.run(`logMany('step', 100)`);
      await eventually(collector.messages).toHaveLength(100);
      await collector.recover();
      await eventually(() => tab.run('return log.stats()')).toMatchObject({ delivered: 100, queued: 0 });
      await eventually(() => tab.run('return stored()')).toEqual([]);
      await eventually(collector.messages).toEqual(numbered('step', 100));
    });
  });
}

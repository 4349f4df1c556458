// Angular waits for its zone to have no pending task before it hydrates, or calls an app stable.
import { join } from 'node:path';
import { installAside } from '../../support/install-aside.js';
import { pageBundle } from '../../support/page-bundle.js';
import { eventually, expect, faults, test } from '../delivery/fixtures.js';

test.beforeEach(async ({ page, site }) => {
  await page.goto(`${site.url}/plain`);
  const bundles = join(installAside('zone.js@0.16.3'), 'node_modules/zone.js/bundles');
  for (const name of ['zone', 'zone-patch-fetch'])
    await page.addScriptTag({ path: join(bundles, `${name}.umd.js`) });
  await page.addScriptTag({ content: await pageBundle() });
  await page.evaluate(() => {
    /** The timers and requests that were started in the app's zone. */
    window.tasks = [];
    window.app = Zone.current.fork({
      name: 'angular',
      onScheduleTask(delegate, _current, target, task) {
        if (task.type === 'macroTask') tasks.push(task.source);
        return delegate.scheduleTask(target, task);
      },
    });
  });
});

const tasksOf = (page) => page.evaluate(() => tasks);

test("the app's own timers and requests are seen in its zone", async ({ page }) => {
  await page.evaluate(() => app.run(() => void (setTimeout(() => {}), fetch('/plain'))));
  expect(await tasksOf(page)).toEqual(['setTimeout', 'fetch']);
});

test('a record is delivered with no task in the zone', async ({ page, collector }) => {
  await page.evaluate(() => app.run(() => start().info('ready')));
  await eventually(collector.messages).toEqual(['ready']);
  expect(await tasksOf(page)).toEqual([]);
});

test('flushes, retries and closing start no task in the zone', async ({ page, collector }) => {
  collector.fault = faults.status(503);
  const isAcknowledged = await page.evaluate(() =>
    app.run(() => {
      window.log = start({ consent: 'pending' });
      for (let copy = 0; copy < 10; copy++) log.error('failed');
      log.setConsent('granted');
      return log.flush(300);
    }),
  );
  expect(isAcknowledged).toBe(false);
  await eventually(() => collector.requests.length).toBeGreaterThan(1);
  await collector.recover();
  await page.evaluate(() => app.run(() => void dispatchEvent(new Event('online'))));
  await page.evaluate(() => app.run(() => log.close()));
  expect(await collector.messages()).toContain('failed');
  expect(await tasksOf(page)).toEqual([]);
});

test("instrument adds no task to the zone, and leaves the app's code in it", async ({ page, collector }) => {
  await page.evaluate(() =>
    app.run(() => {
      window.log = start();
      emlog.instrument(log);
      document.body.innerHTML = '<button>Approve</button>';
      document.querySelector('button').addEventListener('click', () => {
        history.pushState(null, '', '/approved');
        fetch('/plain').then(() => log.error(`answered in ${Zone.current.name}`));
      });
    }),
  );
  await page.click('button');
  await eventually(collector.messages).toContain('answered in angular');
  expect(await tasksOf(page)).toEqual(['fetch']);
});

test('overlapping clicks keep their ids, and their zone', async ({ page }) => {
  const seen = await page.evaluate(async () => {
    const records = [];
    const log = start({ transports: [{ write: (line) => records.push(JSON.parse(line)) }] });
    emlog.instrument(log);
    document.body.innerHTML = '<button id="a"></button><button id="b"></button>';
    const [first, second] = document.querySelectorAll('button');
    await new Promise((resolve) => {
      const finish = () => resolve(log.info(Zone.current.name));
      app.run(() => first.addEventListener('click', () => fetch('/plain').then(() => setTimeout(finish))));
      first.click();
      second.dispatchEvent(new Event('pointerdown'));
      second.click();
    });
    return records.map(({ message, context }) => [message, context.element]);
  });
  expect(seen).toEqual([['angular', 'button#a']]);
  expect(await tasksOf(page)).toEqual(['fetch', 'setTimeout']);
});

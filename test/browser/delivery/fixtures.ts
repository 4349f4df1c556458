import { test as base, expect } from '@playwright/test';
import { startSite } from '../../support/delivery-site.js';
import { startFaultyCollector } from '../../support/faulty-collector.js';
import { browserFixture } from '../../support/other-browsers.js';

export { faults, numbered } from '../../support/faulty-collector.js';
export { notIn, PLAIN_HTTP_HOST } from '../../support/other-browsers.js';
export { expect };

/** Firefox's driver reports this line of the console as an error of the page, though the page never sees it. */
const FIREFOX_NETWORK_NOTICE = /Cross-Origin Request Blocked/;

export const test = base.extend({
  browser: browserFixture,

  // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
  collector: async ({}, use) => {
    const collector = await startFaultyCollector();
    await use(collector);
    await collector.stop();
  },

  site: async ({ collector }, use) => {
    const site = await startSite(collector);
    await use(site);
    site.stop();
  },

  /** Opens the app in a tab, with more logger options if given, and waits until it can store records. */
  visit: async ({ site }, use) => {
    await use(async (page, options = {}) => {
      await page.goto(`${site.url}/?options=${encodeURIComponent(JSON.stringify(options))}`);
      if (!options.consent) await page.evaluate(() => storageOpened());
      return page;
    });
  },

  // No fault may reach the app as an uncaught error or an unhandled rejection.
  context: async ({ browser, browserName, site }, use) => {
    const context = await (browserName === 'webkit' ? browser.newContext(site) : browser.newContext());
    const uncaught = [];
    context.on('weberror', (error) => uncaught.push(error.error()));
    await use(context);
    await context.close();
    expect(
      uncaught.filter(({ name, message }) => !FIREFOX_NETWORK_NOTICE.test(`${name} ${message}`)),
    ).toEqual([]);
  },
});

/** Polls often: the default intervals would spend most of a test waiting. */
export const eventually = (read) => expect.poll(read, { intervals: [50, 100] });

export const storedMessages = (page) =>
  page.evaluate(async () => (await stored()).map(({ message }) => message).sort());

export const fallbackItems = (page) => page.evaluate(() => localStorage.length);

export const statsOf = (page) => page.evaluate(() => log.stats());

/** Headless tabs are always visible, so this tells the page what a browser would. */
export const setHidden = (page, isHidden) =>
  page.evaluate((value) => {
    if (value) Object.defineProperty(document, 'hidden', { value, configurable: true });
    else delete document.hidden;
    document.dispatchEvent(new Event('visibilitychange', { bubbles: true }));
  }, isHidden);

/** Keeps the page's timers from firing, so that only an event can make it send. */
export const stopTimers = (page) => page.evaluate(() => void (window.setTimeout = () => 1));

/** Loses all that the page sends from now on. Otherwise its beacons may come late, after an outage has ended. */
export const cutOff = (page) =>
  page.evaluate(() => {
    window.fetch = () => Promise.reject(new TypeError('cut off'));
    window.fetchLater = () => ({});
    navigator.sendBeacon = () => true;
  });

/**
 * Stores `old` records of 5 KB, logs `new` ones that push some out of a small queue, and leaves before IndexedDB
 * has that change. Returns the items that the page left in localStorage.
 */
export async function leaveWithUnwrittenDrops(page, counts) {
  await cutOff(page);
  await page.evaluate((count) => logMany('old', count, { padding: 5000 }), counts.old);
  await eventually(() => storedMessages(page)).toHaveLength(counts.old);
  return page.evaluate((count) => {
    // A browser under load abandons the writes that are still waiting when their page goes.
    IDBTransaction.prototype.commit = IDBTransaction.prototype.abort;
    logMany('new', count, { padding: 5000 });
    dispatchEvent(new Event('pagehide'));
    return Object.values(localStorage);
  }, counts.new);
}

// What following an interaction adds to a timer, against the same page with `attribution: false`.
import { pageBundle } from '../../test/support/page-bundle.js';
import { withChromium } from '../browser/chromium.js';
import { startSite } from '../browser/site.js';
import { fixed, printTable, withRatio } from '../report.js';
import { byMode } from '../settings.js';
import { takeTurns } from '../turns.js';

const TURNS = byMode({ full: 5, quick: 3 });

/** Runs in the page. `timers` starts that many at once, and waits for the last. */
function setUp(attribution) {
  const { createLogger, instrument } = globalThis.emlog;
  const log = createLogger({ team: 'LOC', appName: 'LOC.Pipeline', appVersion: '21.1.0', transports: [] });
  instrument(log, { attribution });
  globalThis.sdk = { start: () => ({}) };
  globalThis.click = () => {
    globalThis.dispatchEvent(new Event('pointerdown'));
    document.body.click();
  };
  globalThis.timers = (count) =>
    new Promise((resolve) => {
      for (let started = 1; started < count; started++) setTimeout(() => {});
      setTimeout(resolve);
    });
}

const WORKLOADS = {
  "the latest click's": { count: 20_000, code: 'click(); timers(20000)' },
  "an earlier click's, together": { count: 20_000, code: 'click(); Promise.all([timers(20000), click()])' },
  "an earlier click's, one at a time": {
    count: 100,
    code: 'click(); Promise.all([(async () => { for (let n = 0; n < 100; n++) await timers(1); })(), click()])',
  },
};

async function start(browser, attribution, { count, code }) {
  const site = await startSite(`${await pageBundle()};(${setUp})(${attribution})`);
  const tab = await browser.open(site.url);
  return {
    async turn() {
      const before = await tab.cpuSeconds();
      await tab.evaluate(code);
      return (((await tab.cpuSeconds()) - before) * 1e6) / count;
    },
    end: () => tab.close().then(site.stop),
  };
}

const rows = [];
await withChromium(async (browser) => {
  for (const [name, workload] of Object.entries(WORKLOADS)) {
    const { false: without, true: followed } = await takeTurns({
      title: name,
      names: ['false', 'true'],
      warmUpTurns: 2,
      turns: TURNS,
      start: (attribution) => start(browser, attribution, workload),
    });
    rows.push([name, fixed(without, 1), withRatio(followed, without, 1)]);
  }
});

printTable('Main-thread CPU microseconds to set and run one timer', [
  ['The timers are', '`attribution: false`', 'Followed'],
  ...rows,
]);

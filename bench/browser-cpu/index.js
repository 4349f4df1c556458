import { setTimeout as sleep } from 'node:timers/promises';
import { bundleAll, PEERS } from '../browser/bundles.js';
import { withChromium } from '../browser/chromium.js';
import { START_MS, startSite } from '../browser/site.js';
import { printTable, withRatio } from '../report.js';
import { byMode, EMLOGS } from '../settings.js';
import { takeTurns } from '../turns.js';

const SDKS = [...EMLOGS, ...PEERS];
const RECORDS = 5000;
const TURNS = byMode({ full: 11, quick: 1 });
const DELIVERY_TIMEOUT_MS = 60_000;
/** Takes in what follows the last request: reading its answer, and deleting what was stored. */
const AFTERMATH_MS = 300;

const WORKLOADS = {
  'In one burst': `logMany(${RECORDS})`,
  'Text, in one burst': `logMany(${RECORDS}, 'text')`,
  '50 every 20 ms': `(async () => {
    for (let logged = 0; logged < ${RECORDS}; logged += 50) {
      logMany(50);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
  })()`,
};

async function microsecondsPerRecord(browser, sdk, workload) {
  const site = await startSite(scripts[sdk]);
  try {
    const tab = await browser.open(site.url);
    await sleep(START_MS);
    const before = await tab.cpuSeconds();
    await tab.evaluate(workload);
    await tab.evaluate('void flush()');
    const delivered = await site.delivered(RECORDS, DELIVERY_TIMEOUT_MS);
    if (delivered !== RECORDS) throw new Error(`${sdk} delivered ${delivered} of ${RECORDS} records`);
    await sleep(AFTERMATH_MS);
    const seconds = (await tab.cpuSeconds()) - before;
    await tab.close();
    return (seconds * 1e6) / RECORDS;
  } finally {
    site.stop();
  }
}

const scripts = await bundleAll(SDKS);
const results = [];
await withChromium(async (browser) => {
  for (const [title, workload] of Object.entries(WORKLOADS)) {
    const start = (sdk) => ({ turn: () => microsecondsPerRecord(browser, sdk, workload) });
    results.push(await takeTurns({ title, names: SDKS, peer: 'OpenTelemetry', turns: TURNS, start }));
  }
});

printTable('Main-thread CPU microseconds per delivered record in a new page', [
  ['SDK', ...Object.keys(WORKLOADS)],
  ...SDKS.map((sdk) => [sdk, ...results.map((result) => withRatio(result[sdk], result.OpenTelemetry, 1))]),
]);

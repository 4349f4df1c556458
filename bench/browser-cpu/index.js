import { setTimeout as sleep } from 'node:timers/promises';
import { bundleAll, SDKS } from '../browser/bundles.js';
import { withChromium } from '../browser/chromium.js';
import { START_MS, startSite } from '../browser/site.js';
import { printTable } from '../report.js';
import { takeTurns } from '../turns.js';

const RECORDS = 5000;
const TURNS = 11;
const DELIVERY_TIMEOUT_MS = 60_000;
/** Takes in what follows the last request: reading its answer, and deleting what was stored. */
const AFTERMATH_MS = 300;

const WORKLOADS = {
  'in one burst': `logMany(${RECORDS})`,
  '50 every 20 ms, timers included': `(async () => {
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

const scripts = await bundleAll();
const results = [];
await withChromium(async (browser) => {
  for (const workload of Object.values(WORKLOADS)) {
    const start = (sdk) => ({ turn: () => microsecondsPerRecord(browser, sdk, workload) });
    results.push(await takeTurns({ names: SDKS, peer: 'OpenTelemetry', turns: TURNS, start }));
  }
});

const cell = (result, sdk) =>
  `${result[sdk].toFixed(1)} (${(result.OpenTelemetry / result[sdk]).toFixed(2)}×)`;
printTable(
  'Main-thread CPU microseconds per delivered record in a new page, and speed against OpenTelemetry',
  [
    ['SDK', ...Object.keys(WORKLOADS)],
    ...SDKS.map((sdk) => [sdk, ...results.map((result) => cell(result, sdk))]),
  ],
);

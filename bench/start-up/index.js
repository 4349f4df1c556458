// What it costs a page to load an SDK, start it and log one record. Each turn is a first visit in a new window.
import { setTimeout as sleep } from 'node:timers/promises';
import { bundleAll, INSTRUMENTED, PEERS } from '../browser/bundles.js';
import { withChromium } from '../browser/chromium.js';
import { startSite } from '../browser/site.js';
import { printTable, withRatio } from '../report.js';
import { byMode, EMLOGS } from '../settings.js';
import { figuresOf, sampleTurns } from '../turns.js';

const SDKS = [...EMLOGS, INSTRUMENTED, ...PEERS];
const TURNS = byMode({ full: 11, quick: 3 });
/** Lets the empty page finish loading, so that none of that is counted. */
const SETTLE_MS = 50;
/** Takes in what an SDK puts off, such as opening its storage. */
const AFTERMATH_MS = 200;
const DELIVERY_TIMEOUT_MS = 10_000;

/** Runs in the page. */
function loadAndLog() {
  const script = Object.assign(document.createElement('script'), { src: '/sdk.js' });
  console.timeStamp('loading');
  return new Promise((resolve) => {
    script.onload = () => {
      globalThis.logMany(1);
      resolve(console.timeStamp('logged'));
    };
    document.head.append(script);
  });
}

async function milliseconds(browser, sdk) {
  const site = await startSite(scripts[sdk]);
  try {
    const tab = await browser.open(site.emptyPageUrl);
    await sleep(SETTLE_MS);
    await tab.evaluate(`(${loadAndLog})()`);
    await sleep(AFTERMATH_MS);
    const settled = await tab.cpuSeconds();
    await tab.evaluate('void flush()');
    if (!(await site.delivered(1, DELIVERY_TIMEOUT_MS))) throw new Error(`${sdk} lost its first record`);
    await tab.close();
    const { loading, logged } = tab.cpuSecondsAt;
    return { logged: (logged - loading) * 1000, settled: (settled - loading) * 1000 };
  } finally {
    site.stop();
  }
}

const scripts = await bundleAll(SDKS);
const samples = await withChromium((browser) =>
  sampleTurns({
    title: 'first visits',
    names: SDKS,
    turns: TURNS,
    start: (sdk) => ({ turn: () => milliseconds(browser, sdk) }),
  }),
);
const results = ['logged', 'settled'].map((until) =>
  figuresOf(samples, 'OpenTelemetry', (turn) => turn[until]),
);

printTable('Main-thread CPU milliseconds from the request for the script', [
  ['SDK', 'Until the first record is logged', `With the next ${AFTERMATH_MS} ms`],
  ...SDKS.map((sdk) => [sdk, ...results.map((result) => withRatio(result[sdk], result.OpenTelemetry, 1))]),
]);

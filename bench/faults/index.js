import { setTimeout as sleep } from 'node:timers/promises';
import { bundleAll, PEERS } from '../browser/bundles.js';
import { withChromium } from '../browser/chromium.js';
import { START_MS, startSite } from '../browser/site.js';
import { showProgress } from '../progress.js';
import { printTable } from '../report.js';

const SDKS = ['emlog', ...PEERS];
const RECORDS = 200;
const WITHIN_MS = 20_000;
/** Gives each SDK time to try, fail and store what it can. */
const OUTAGE_MS = 2000;

const healthy = () => 202;
const down = () => undefined;
/** 400 ms of latency, and 50 KB a second for each request. */
const slowLink = (body) => sleep(400 + body.length / 50, 202);

/** Each is given a way to do one thing in every SDK's tab at once. The wait for records starts when it ends. */
const FAULTS = {
  async 'tab closed on a slow link, and the user never returns'({ answerWith, logAndClose }) {
    answerWith(slowLink);
    await logAndClose();
  },
  async 'tab closed on a slow link, and the user returns'({ answerWith, logAndClose, open }) {
    answerWith(slowLink);
    await logAndClose();
    await sleep(OUTAGE_MS);
    await open();
  },
  async '503 for five seconds'({ answerWith, log }) {
    answerWith(() => 503);
    await log();
    await sleep(5000);
    answerWith(healthy);
  },
  async 'collector down, page reloaded'({ answerWith, log, reload }) {
    answerWith(down);
    await log();
    await sleep(OUTAGE_MS);
    await reload();
    await sleep(OUTAGE_MS);
    answerWith(healthy);
  },
  async 'collector down, browser killed'({ answerWith, log, killAndRestart, open }) {
    answerWith(down);
    await log();
    await sleep(OUTAGE_MS);
    await killAndRestart();
    answerWith(healthy);
    await open();
  },
};

/** Runs one fault on all the SDKs side by side, each on a site of its own. */
async function deliveredAfter(fault, { open: openTab, killAndRestart }, onFaultEnd) {
  const sites = await Promise.all(SDKS.map((sdk) => startSite(scripts[sdk])));
  let tabs;
  const open = async () => (tabs = await Promise.all(sites.map(({ url }) => openTab(url))));
  const inEachTab = (act) => () => Promise.all(tabs.map(act));
  const log = (tab) => tab.evaluate(`logMany(${RECORDS})`);
  try {
    await open();
    await sleep(START_MS * SDKS.length);
    await fault({
      answerWith: (answer) => sites.forEach((site) => (site.answer = answer)),
      log: inEachTab(log),
      logAndClose: inEachTab((tab) => log(tab).then(tab.close)),
      reload: inEachTab((tab) => tab.reload()),
      open,
      killAndRestart,
    });
    onFaultEnd();
    return await Promise.all(sites.map((site) => site.delivered(RECORDS, WITHIN_MS)));
  } finally {
    for (const site of sites) site.stop();
  }
}

const scripts = await bundleAll(SDKS);
const rows = [];
for (const [name, fault] of Object.entries(FAULTS)) {
  showProgress(name);
  // Waiting for records leaves the machine idle, so the next fault starts meanwhile, in a browser of its own.
  await new Promise((onFaultEnd) => {
    const counts = withChromium((browser) => deliveredAfter(fault, browser, onFaultEnd));
    rows.push(counts.then((delivered) => [name, ...delivered]));
  });
}
printTable(`Records delivered of ${RECORDS}, within ${WITHIN_MS / 1000} s of the fault's end`, [
  ['Fault', ...SDKS],
  ...(await Promise.all(rows)),
]);

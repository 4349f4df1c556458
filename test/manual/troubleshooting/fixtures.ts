// What the causes share: one browser, and pages, collectors and loggers that last for one test.
import { createLogger } from 'emlog';
import { createCollector } from 'emlog/collector';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchOptions } from '../../support/chromium.js';
import { clientOf, listen, scratchFolder, TOKEN } from '../../support/collector.js';
import { pageBundle } from '../../support/page-bundle.js';
import { APP } from '../../support/records.js';

export const reproduced = [];
const TIMEOUT_MS = 30_000;

export function cause(title, reproduce) {
  reproduced.push(title);
  test(title, reproduce);
}

export const eventually = (read) => expect.poll(read, { timeout: TIMEOUT_MS });

let browser, bundle;
beforeAll(async () => {
  [browser, bundle] = await Promise.all([chromium.launch(await launchOptions()), pageBundle()]);
});
afterAll(() => browser.close());

/** A collector that writes to a file, unless `isSearchable`, which takes longer to start. */
export async function startCollector({ isSearchable, ...options } = {}) {
  const store = `${isSearchable ? 'sqlite' : 'file'}:${scratchFolder()}/logs`;
  const collector = createCollector({ store, token: TOKEN, ...options });
  onTestFinished(() => collector.close());
  const origin = await listen(collector.handler);
  return { ...clientOf(origin), origin, url: `${origin}/v1/emlog` };
}

export const sendPage = (req, res) =>
  res.setHeader('content-type', 'text/html').end('<!doctype html><button>Go</button>');

/** A page with `log`, whose records are also in `records`. Its site answers every request with `serve`. */
export async function openPage(options = {}, serve = sendPage) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.addInitScript(`${bundle}; window.emlog = emlog; window.records = [];
    window.log = emlog.createLogger({
      transports: (defaults) => [...defaults, { write: (line) => records.push(JSON.parse(line)) }],
      ...${JSON.stringify({ ...APP, ...options })},
    });`);
  await page.goto(await listen(serve));
  return page;
}

export const recordsOf = (page) => page.evaluate(() => records);
export const isDelivered = (page) => page.evaluate((timeout) => log.flush(timeout), TIMEOUT_MS);

/** A server's logger, whose records are in `records`. */
export function serverLog(options) {
  const records = [];
  const transports = [{ write: (line) => records.push(JSON.parse(line)) }];
  return { records, log: createLogger({ ...APP, transports, ...options }) };
}

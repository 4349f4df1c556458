import { JSDOM, VirtualConsole } from 'jsdom';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../../support/delivery-site.js';
import { startFaultyCollector } from '../../support/faulty-collector.js';
import { APP } from '../../support/records.js';

async function openWindow(options) {
  const { window } = new JSDOM('', { runScripts: 'outside-only', ...options });
  onTestFinished(() => window.close());
  window.eval(await bundle('browser'));
  return window;
}

test('in jsdom, with no IndexedDB, locks or beacon, records wait until there is a fetch', async () => {
  const collector = await startFaultyCollector();
  onTestFinished(collector.stop);
  const window = await openWindow({ url: new URL('/', collector.url).href });
  const log = window.emlog.createLogger({ ...APP, collector: '/v1/emlog' });
  log.error('in a test');
  window.dispatchEvent(new window.Event('pagehide'));
  expect(await log.flush(10)).toBe(false);

  Object.assign(window, { fetch, AbortSignal });
  expect(await log.flush(30_000)).toBe(true);
  expect(await collector.messages()).toEqual(['in a test']);
});

test("in jsdom, a flood is not put in a Blob that Node's fetch cannot read", async () => {
  const collector = await startFaultyCollector();
  onTestFinished(collector.stop);
  const window = await openWindow({ url: new URL('/', collector.url).href });
  Object.assign(window, { fetch, AbortSignal, TextEncoder });
  const log = window.emlog.createLogger({ ...APP, collector: '/v1/emlog' });
  for (let turn = 0; turn < 400; turn++) log.info('flood', { padding: 'x '.repeat(2500) });
  expect(await log.flush(30_000)).toBe(true);
  expect(await collector.messages()).toHaveLength(400);
});

test('on a page with no address, a relative url is warned of and records go to the console', async () => {
  const printed = [];
  const virtualConsole = new VirtualConsole().on('warn', (...args) =>
    printed.push(args.slice(0, 2).join(' ')),
  );
  const window = await openWindow({ virtualConsole });
  window.emlog.createLogger({ ...APP, collector: '/v1/emlog' }).warn('seen');
  expect(printed).toEqual([
    expect.stringContaining('collector.url must be absolute'),
    expect.stringContaining('seen'),
  ]);
});

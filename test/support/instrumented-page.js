// A Playwright fixture: a page with the built package in it, whose records are kept in the page, and two
// servers to make requests of.
import { test as base, expect } from '@playwright/test';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { browserFixture } from './other-browsers.js';
import { parseRecord } from './records.js';

/** A classic script that puts the exports of a module on the global object. */
export async function bundleAsGlobals(moduleUrl, mode = 'production', resolve = {}) {
  const [{ output }] = await build({
    configFile: false,
    logLevel: 'error',
    resolve,
    define: {
      'process.env.NODE_ENV': JSON.stringify(mode),
      __VUE_OPTIONS_API__: 'false',
      __VUE_PROD_DEVTOOLS__: 'false',
      __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'false',
    },
    build: {
      write: false,
      minify: false,
      lib: { entry: fileURLToPath(moduleUrl), formats: ['iife'], name: 'exported' },
    },
  });
  return `${output[0].code}\nObject.assign(globalThis, exported);`;
}

/**
 * `/status/N` answers with that status, `/drop` hangs up, and `/hang` never answers. `/slow/N` sends its headers
 * after N ms, and its JSON in two parts as far apart. `/echo` answers with the request, and allows any CORS request.
 * `files` holds all else: a body and headers, or a handler.
 */
async function startSite() {
  const files = new Map();
  const server = createServer(async (request, response) => {
    const { method, headers } = request;
    const [, route, status] = request.url.split(/[/?]/);
    if (route === 'drop') return request.socket.destroy();
    if (route === 'hang') return;
    if (route === 'slow') {
      for (const part of ['[1,', '2]']) response.write(await sleep(Number(status), part));
      return response.end();
    }
    if (route === 'echo') {
      response.writeHead(200, { 'access-control-allow-origin': '*', 'access-control-allow-headers': '*' });
      return response.end(JSON.stringify({ method, headers, body: await text(request) }));
    }
    const file = files.get(`/${route}`);
    if (typeof file === 'function') return file(request, response);
    response.writeHead(file ? 200 : Number(status) || 404, file?.headers).end(file?.body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const close = () => server.close().closeAllConnections();
  return { origin: `http://127.0.0.1:${server.address().port}`, files, server, close };
}

// Playwright reads a fixture's dependencies from its first parameter, which must be a pattern.
// eslint-disable-next-line no-empty-pattern
async function siteFixture({}, use) {
  const site = await startSite();
  await use(site);
  site.close();
}

export const test = base.extend({
  browser: browserFixture,
  context: async ({ browser, browserName }, use) => {
    const context = await browser.newContext(
      browserName === 'webkit' ? { initScripts: [], opensWindows: true } : undefined,
    );
    await use(context);
    await context.close();
  },

  site: siteFixture,
  thirdParty: siteFixture,

  script: [
    // eslint-disable-next-line no-empty-pattern
    async ({}, use) => use(await bundleAsGlobals(new URL('recording-globals.js', import.meta.url))),
    { scope: 'worker' },
  ],

  /** Opens a page of this HTML. Unless `options` is false, it runs `undo = instrument(log, options)` first, after the HTML in `before`. */
  open: ({ page, site, script }, use) =>
    use(async (html = '', { options = {}, headers, before = '' } = {}) => {
      const start = options ? `window.undo = instrument(log, ${JSON.stringify(options)});` : '';
      site.files.set('/emlog.js', { body: script, headers: { 'content-type': 'text/javascript' } });
      site.files.set('/', {
        body: `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">${before}
          <script src="/emlog.js"></script><script>${start}</script>${html}`,
        headers: { 'content-type': 'text/html', ...headers },
      });
      await page.goto(site.origin);
    }),

  /** The records so far, once there are at least `count`. */
  records: ({ page }, use) =>
    use(async (count = 0) => {
      const read = () => page.evaluate(() => globalThis.lines);
      await expect
        .poll(async () => (await read()).length, { intervals: [20, 50] })
        .toBeGreaterThanOrEqual(count);
      return (await read()).map(parseRecord);
    }),

  /** Every record, held ones included. Releases them by logging an error, which is left out. */
  trail: ({ page, records }, use) =>
    use(async () => {
      await page.evaluate(() => globalThis.log.error('end of trail'));
      return (await records()).filter(({ message }) => message !== 'end of trail');
    }),
});

export const codesOf = (records) => records.map(({ code }) => code);

export { expect };

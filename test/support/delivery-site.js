// A site whose pages load the browser build, for the delivery tests of every browser.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { APP } from './records.js';

const ENTRIES = {
  browser: '../../dist/esm/browser/entries/emlog.js',
  shared: '../../dist/esm/shared/entries/edge.js',
  released: '../browser/delivery/released/format-1.js',
};
const bundles = {};

/** The `browser` build, the `shared` one of edge runtimes or the `released` one, as a classic script that defines `emlog`. */
export function bundle(platform) {
  const entry = fileURLToPath(new URL(ENTRIES[platform], import.meta.url));
  const lib = { entry, name: 'emlog', formats: ['iife'] };
  return (bundles[platform] ??= build({
    configFile: false,
    logLevel: 'error',
    build: { write: false, lib },
  }).then(([{ output }]) => output[0].code));
}

/** Runs in the page. */
function definePageHelpers(standardOptions) {
  globalThis.start = (options) => globalThis.emlog.createLogger({ ...standardOptions, ...options });

  globalThis.logMany = (name, count, { severity = 'info', padding = 0, log = globalThis.log } = {}) => {
    const data = padding ? { padding: 'x '.repeat(padding / 2) } : undefined;
    for (let index = 0; index < count; index++) log[severity](`${name} ${index}`, ...(data ? [data] : []));
  };

  const settled = (request) =>
    new Promise((resolve, reject) => {
      request.onsuccess = () => resolve(request.result);
      request.onerror = () => reject(request.error);
    });

  /** Every record in this origin's IndexedDB and localStorage. Of two copies of a batch, the shorter counts. */
  globalThis.stored = async () => {
    const batches = new Map();
    for (const { name } of await indexedDB.databases()) {
      const database = await settled(indexedDB.open(name));
      const found = await settled(database.transaction('batches').objectStore('batches').getAll());
      for (const { key, lines } of found) batches.set(`${name} 1 ${key}`, lines);
      database.close();
    }
    for (const [item, text] of Object.entries(localStorage)) {
      const lines = text.split('\n').filter(Boolean);
      const isLatest = !batches.has(item) || lines.length < batches.get(item).length;
      if (item.startsWith('emlog ') && isLatest) batches.set(item, lines);
    }
    return [...batches.values()].flat().map((line) => JSON.parse(line));
  };

  /** Opens are served in order, so this settles once the logger's own has. */
  globalThis.storageOpened = async () => {
    const name = `emlog ${standardOptions.appName} ${standardOptions.collector}`;
    (await settled(indexedDB.open(name))).close();
  };
}

/**
 * `/` makes a logger named `log`, with the JSON in `?options=` if given. Any other page leaves that to
 * `start(options)`. With `?released`, a page loads the released build. The collector is also mounted at `/v1/emlog`.
 */
export async function startSite(collector) {
  const helpers = `(${definePageHelpers})(${JSON.stringify({ ...APP, collector: collector.url })})`;
  const initScripts = [];
  await bundle('browser');
  const startLogger = `window.log = start(JSON.parse(new URLSearchParams(location.search).get('options')))`;

  const server = createServer(async (request, response) => {
    const [path, query] = request.url.split('?');
    const version = new URLSearchParams(query).has('released') ? 'released' : 'browser';
    if (path === '/v1/emlog') return collector.handle(request, response);
    const isScript = path === '/emlog.js';
    response.setHeader('content-type', `text/${isScript ? 'javascript' : 'html'}; charset=utf-8`);
    response.end(
      isScript
        ? [...initScripts, await bundle(version), helpers].join(';\n')
        : `<!doctype html><script src="/emlog.js?${version}"></script><script>${path === '/' ? startLogger : ''}</script>`,
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();

  return {
    port,
    /** Run before the logger in every page, for a browser whose driver cannot see to that. */
    initScripts,
    url: `http://127.0.0.1:${port}`,
    /** The same server as another site. */
    otherSiteUrl: `http://localhost:${port}/plain`,
    stop() {
      server.close();
      server.closeAllConnections();
    },
  };
}

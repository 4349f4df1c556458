// Builds the example for production, and serves it and its collector on loopback.
import { createCollector } from 'emlog/collector';
import { execFile } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'vite';

const DEFAULT_APP_PORT = 5180;
const DEFAULT_COLLECTOR_PORT = 5181;

const root = fileURLToPath(new URL('.', import.meta.url));
const outputFolder = resolve(process.env.OUTPUT_DIR || root);
const clientFolder = join(outputFolder, 'dist/client');
const serverFolder = join(outputFolder, 'dist/server');
const catalog = join(outputFolder, 'dist/catalog.json');
const database = join(outputFolder, 'emlog.db');
const token = process.env.EMLOG_TOKEN || randomBytes(16).toString('hex');

process.env.NODE_ENV = 'production';
await bundle({ outDir: clientFolder });
await bundle({ outDir: serverFolder, ssr: 'src/server.tsx' }, { entryFileNames: 'server.mjs' });

// The catalog gives the viewer each record type's description.
await emlog('catalog', join(root, 'src/log.ts'), '--out', catalog);
const collector = createCollector({ store: `sqlite:${database}`, token, catalogs: [catalog] });
const collectorServer = createServer(collector.handler);
const collectorUrl = await listen(collectorServer, 'COLLECTOR_PORT', DEFAULT_COLLECTOR_PORT);

// Set before log.ts is loaded, so that the server's records go to the collector as well as to stdout.
process.env.EMLOG_COLLECTOR = `${collectorUrl}/v1/emlog`;
const { createApp, log, release } = await import(pathToFileURL(join(serverFolder, 'server.mjs')).href);

// A real app does this as it deploys.
const releaseFlags = ['--app', release.appName, '--app-version', release.appVersion];
await emlog('sourcemaps', clientFolder, serverFolder, ...releaseFlags, '--url', collectorUrl);

// The page's links to the viewer carry the token only because this is a demo on loopback.
const viewerLink = (query = '') => `${collectorUrl}/v1/viewer${query}#token=${encodeURIComponent(token)}`;
const app = createApp(clientFolder, viewerLink);

// The app's origin takes records, so that the page needs no CORS. Reading them is left to the other port.
const appServer = createServer((req, res) =>
  req.url.split('?')[0] === '/v1/emlog' ? collector.handler(req, res) : app(req, res),
);
const appUrl = await listen(appServer, 'PORT', DEFAULT_APP_PORT);

console.log(`${appUrl}/

Open that address and press a button.
  Viewer     ${viewerLink()}
  Collector  ${collectorUrl}
  Token      ${token}
  Database   ${database}
  Read       curl -H 'Authorization: Bearer ${token}' '${collectorUrl}/v1/records?limit=10'
`);

for (const signal of ['SIGINT', 'SIGTERM']) {
  process.once(signal, async () => {
    await log.flush();
    await collector.close();
    process.exit();
  });
}

/** As `npx emlog` would. */
function emlog(...args) {
  const env = { ...process.env, EMLOG_TOKEN: token };
  return promisify(execFile)(process.execPath, [join(root, '../../dist/esm/node/cli/main.js'), ...args], {
    env,
  });
}

function bundle(options, naming) {
  const sourcemapPathTransform = (source, map) => relative(root, resolve(dirname(map), source));
  return build({
    root,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: {
      sourcemap: true,
      emptyOutDir: true,
      rolldownOptions: { output: { sourcemapPathTransform, ...naming } },
      ...options,
    },
  });
}

/** Listens on the port that a variable names, or else on the default, or on any if the default is busy. */
async function listen(server, variable, defaultPort) {
  const given = process.env[variable];
  const listenOn = async (port) => once(server.listen(Number(port), '127.0.0.1'), 'listening');
  try {
    await (given ? listenOn(given) : listenOn(defaultPort).catch(() => listenOn(0)));
  } catch (error) {
    console.error(`Cannot listen on ${variable}=${given ?? ''}: ${error.message}`);
    process.exit(1);
  }
  return `http://127.0.0.1:${server.address().port}`;
}

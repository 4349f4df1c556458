// Builds the example for production, and serves it and its collector on loopback.
import { createCollector } from 'emlog/collector';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { build } from 'vite';

const DEFAULT_APP_PORT = 5180;
const DEFAULT_COLLECTOR_PORT = 5181;

const root = fileURLToPath(new URL('.', import.meta.url));
const outputFolder = resolve(process.env.OUTPUT_DIR || root);
const clientFolder = join(outputFolder, 'dist/client');
const serverFolder = join(outputFolder, 'dist/server');
const database = join(outputFolder, 'emlog.db');
const token = process.env.EMLOG_TOKEN || randomBytes(16).toString('hex');

process.env.NODE_ENV = 'production';
process.setSourceMapsEnabled(true);
await bundle({ outDir: clientFolder });
await bundle({
  outDir: serverFolder,
  ssr: 'src/server.tsx',
  rolldownOptions: { output: { entryFileNames: 'server.mjs' } },
});

const collector = createCollector({ store: `sqlite:${database}`, token });
const collectorServer = createServer(collector.handler);
const collectorUrl = await listen(collectorServer, 'COLLECTOR_PORT', DEFAULT_COLLECTOR_PORT);

// Set before log.ts is loaded, so that the server's records go to the collector as well as to stdout.
process.env.EMLOG_COLLECTOR = `${collectorUrl}/v1/emlog`;
const { createApp, log } = await import(pathToFileURL(join(serverFolder, 'server.mjs')).href);
const app = createApp(clientFolder);

// The app's origin takes records, so that the page needs no CORS. Reading them is left to the other port.
const appServer = createServer((req, res) =>
  req.url.split('?')[0] === '/v1/emlog' ? collector.handler(req, res) : app(req, res),
);
const appUrl = await listen(appServer, 'PORT', DEFAULT_APP_PORT);

console.log(`${appUrl}/

Open that address and press a button.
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

function bundle(options) {
  return build({
    root,
    configFile: false,
    logLevel: 'error',
    ssr: { noExternal: true },
    build: { sourcemap: true, emptyOutDir: true, ...options },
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

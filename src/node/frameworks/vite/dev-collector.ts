// Serves a collector and its viewer from Vite's dev server.
import { randomBytes } from 'node:crypto';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Plugin, ViteDevServer } from 'vite';
import { createCollector, type Collector } from '../../collector/collector.js';
import type { CreateCollectorOptions } from '../../collector/options.js';
import { VIEWER_PATH } from '../../collector/routes/viewer-path.js';
import { withDevMaps } from './dev-maps.js';
import { devStore, namesStoreFile } from './dev-store.js';

const INGEST_PATH = '/v1/emlog';
/** The app may have routes of its own under `/v1`, so all but ingest stand under this. */
const FOLDER = '__emlog';

/** One for the process, so that a viewer that is open outlasts a restart of the server. */
let madeUpToken: string | undefined;
/** The links that were printed, which a restart does not repeat. */
const announced = new Set<string>();

export function devCollector(options: CreateCollectorOptions): Plugin {
  // A restart sets up the new server before it closes the old, and may do both with this same plugin.
  const closers = new WeakMap<object, () => Promise<void>>();
  return {
    name: 'emlog:collector',
    apply: 'serve',
    // A framework's own middleware would answer every path.
    enforce: 'pre',
    configureServer(server) {
      closers.set(server.environments.client, mount(server, options));
    },
    closeBundle() {
      return closers.get(this.environment)?.();
    },
  };
}

/** Gives the function that closes the collector. */
function mount(server: ViteDevServer, options: CreateCollectorOptions): () => Promise<void> {
  const { base, logger } = server.config;
  const basePath = `${base.replace(/\/$/, '')}/${FOLDER}`;
  madeUpToken ??= randomBytes(24).toString('base64url');
  const token = options.token ?? madeUpToken;
  const store = devStore(server.config, options.store);
  let collector: Collector | undefined;
  let isClosed = false;

  function announce(origin: string): void {
    // A token that was given is a secret, and what is printed here often ends up in a log.
    const link = `${origin}${basePath}${VIEWER_PATH}${options.token ? '' : `#token=${token}`}`;
    logger.info(`  ➜  emlog:   ${store.notice ?? link}`);
    announced.add(basePath + token);
  }

  /** Frameworks also make Vite servers that take no requests, so the store is opened only when it is needed. */
  function open(): Collector {
    if (isClosed) throw new Error('emlog: the dev server has closed');
    return createCollector({ ...options, store: withDevMaps(store.open(), server), token, basePath });
  }

  function answer(req: IncomingMessage, res: ServerResponse, url: string): void {
    try {
      collector ??= open();
    } catch (thrown) {
      // Passed on, the error would cover the app with Vite's overlay. With this status the page keeps its records.
      const { message } = thrown as Error;
      logger.warnOnce(message);
      res.writeHead(503, { 'content-type': 'application/json' }).end('{"error":"the store is unavailable"}');
      return;
    }
    req.url = url;
    collector.handler(req, res);
  }

  const { printUrls } = server;
  server.printUrls = () => {
    printUrls();
    const [url] = [...(server.resolvedUrls?.local ?? []), ...(server.resolvedUrls?.network ?? [])];
    if (url) announce(new URL(url).origin);
  };

  server.middlewares.use((req, res, next) => {
    // In middleware mode Vite prints no URLs, and the port is known only from a request.
    if (!announced.has(basePath + token)) announce(originOf(req));
    const url = req.originalUrl ?? req.url!;
    const path = url.split('?')[0]!;
    if (`${path}/`.startsWith(`${basePath}/`)) answer(req, res, url);
    else if (path.endsWith(INGEST_PATH))
      answer(req, res, basePath + url.slice(path.length - INGEST_PATH.length));
    else if (namesStoreFile(path, store)) res.writeHead(403).end("emlog's store is not served");
    else next();
  });

  return async () => {
    isClosed = true;
    await collector?.close();
  };
}

/** From the socket, because the Host header is the caller's to choose. */
const originOf = ({ socket }: IncomingMessage): string =>
  `${'encrypted' in socket ? 'https' : 'http'}://localhost:${socket.localPort}`;

import { getRequestListener } from '@hono/node-server';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { expectOption } from '../../shared/guards/diagnostics.js';
import { withDefaults } from '../../shared/guards/option-checks.js';
import { pathOf, silenceCollectorRequest } from '../../shared/server/quiet-requests.js';
import { startGroups } from './groups/groups.js';
import { watchStore } from './health/watched-store.js';
import { checkOptions, DEFAULT_RETENTION, type CreateCollectorOptions } from './options.js';
import { createApp, hasRoute } from './routes/app.js';
import { mergeCatalogs } from './routes/catalogs.js';
import type { Bindings } from './routes/context.js';
import { createMetrics } from './routes/metrics.js';
import { openStore } from './stores/open.js';
import { enforceRetention } from './stores/retention.js';

/** A collector to mount in a server of your own. Its functions need no `this`. */
export interface Collector {
  /** For whatever speaks Fetch: Next.js, Hono, Bun, Deno. */
  fetch(request: Request): Promise<Response>;
  /** For `node:http`, Express and Connect. It calls `next` for a request that is not the collector's. */
  handler(req: IncomingMessage, res: ServerResponse, next?: () => void): void;
  /** Whether a request is the collector's, for a host that has other uses for the rest. */
  handles(request: { method?: string; url?: string }): boolean;
  /** Finishes the requests under way, and closes the store. */
  close(): Promise<void>;
}

/** Takes records at `POST /v1/emlog` and keeps them in a store. Given a token, it serves them and the viewer. */
export function createCollector(options: CreateCollectorOptions = {}): Collector {
  checkOptions(options);
  const catalog = mergeCatalogs(options.catalogs ?? []);
  const metrics = createMetrics();
  const closer = new AbortController();
  const opened = typeof options.store === 'object' ? options.store : openStore(options.store);
  const store = watchStore(opened, closer.signal);
  if (options.alerts)
    expectOption(store.archive, 'store', 'one that can be searched, for there to be alerts');
  const groups = store.archive && startGroups(store.archive, options.alerts);
  const app = createApp({ options, store, groups, metrics, closing: closer.signal }, catalog);
  const retention = withDefaults(DEFAULT_RETENTION, options.retention);
  const pruning = groups && enforceRetention(groups.archive, retention, metrics, closer.signal);
  const basePath = (options.basePath ?? '').replace(/\/$/, '');
  const underWay = new Set<Response | Promise<Response>>();
  let closed: Promise<void> | undefined;

  const isUnderBase = (path: string): boolean => `${path}/`.startsWith(`${basePath}/`);

  /** The path within the collector. One that is outside `basePath` has none. */
  function ownPath(url?: string): string | undefined {
    const path = pathOf(url);
    return isUnderBase(path) ? path.slice(basePath.length) || '/' : undefined;
  }

  /** Express takes the path that a handler is mounted at off `url`, even if that is all of `/v1/emlog`. */
  function routeOf(req: { method?: string; url?: string; originalUrl?: string }): string | undefined {
    const paths = [req.originalUrl, req.url].map(pathOf);
    if (!paths.some(isUnderBase)) return undefined;
    return paths
      .map((path) => ownPath(path) ?? path)
      .find((path) => path && hasRoute(app, req.method!, path));
  }

  async function answer(request: Request, { path, incoming }: Partial<Bindings>): Promise<Response> {
    if (!path)
      return Response.json(
        { error: `no such route; basePath puts them all under ${basePath}` },
        { status: 404 },
      );
    silenceCollectorRequest(path, incoming ?? request);
    const response = app.fetch(request, { path, incoming });
    underWay.add(response);
    try {
      return await response;
    } finally {
      underWay.delete(response);
    }
  }

  const listener = getRequestListener(
    (request, env) => {
      const incoming = env.incoming as IncomingMessage;
      return answer(request, { incoming, path: routeOf(incoming) ?? ownPath(incoming.url) });
    },
    // Left to itself, the adapter replaces the host's global Request and Response, cuts off an upload that
    // was refused before the sender can read why, and turns away a health check that names no host.
    { overrideGlobalObjects: false, autoCleanupIncoming: false, hostname: 'localhost' },
  );

  async function close(): Promise<void> {
    closer.abort();
    await Promise.allSettled([pruning, ...underWay]);
    await groups?.close();
    await store.close();
  }

  return {
    fetch: (request) => answer(request, { path: ownPath(new URL(request.url).pathname) }),
    handler(req, res, next) {
      if (next && !routeOf(req)) next();
      else void listener(req, res);
    },
    handles: (request) => routeOf(request) !== undefined,
    close() {
      closed ??= close();
      return closed;
    },
  };
}

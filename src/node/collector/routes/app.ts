import { Hono } from 'hono';
import type { CatalogFile } from '../../../shared/wire/read-api.js';
import { createOutageLog } from '../health/report.js';
import { StoreFailure } from '../health/watched-store.js';
import { hasToken } from './access.js';
import type { App, Services } from './context.js';
import { addIngestRoutes } from './ingest.js';
import { addReadRoutes } from './read.js';
import { Refusal } from './refusal.js';
import { addViewerRoutes, viewerFromRoot } from './viewer.js';

/** A load balancer sends nothing to an unhealthy collector, so no good write would follow. A failure expires instead. */
const UNHEALTHY_AFTER_FAILURE_MS = 10_000;

export const hasRoute = (app: App, method: string, path: string): boolean =>
  app.router.match(method === 'HEAD' ? 'GET' : method, path)[0].length > 0;

export function createApp(services: Services, catalog: CatalogFile): App {
  const { options, store, closing } = services;
  const app: App = new Hono({ getPath: (_request, given) => given!.env!.path });

  addIngestRoutes(app, services);
  if (hasToken(options)) {
    addReadRoutes(app, services, catalog);
    addViewerRoutes(app);
    app.get('/v1/health', async ({ json }) => {
      await store.check();
      if (Date.now() - (services.writeFailedAt ?? 0) < UNHEALTHY_AFTER_FAILURE_MS)
        throw new Refusal(503, 'the latest write to the store failed');
      await store.checkWritable?.();
      return json({ status: 'ok' });
    });
  }

  app.notFound(({ req, json, redirect }) => {
    // The root is no route, so that it stays with a host that has a use for it.
    if (hasToken(options) && req.path === '/' && req.method === 'GET')
      return redirect(viewerFromRoot(req.url));
    const allow = ['GET', 'POST', 'PUT', 'PATCH', 'DELETE']
      .filter((method) => hasRoute(app, method, req.path))
      .join(', ');
    if (allow) return json({ error: `this route takes ${allow}` }, 405, { allow });
    // This is a sender with a wrong URL. Without the header, a page would be told only of a CORS error.
    if (req.method === 'POST')
      return json({ error: 'no such route; records go to /v1/emlog' }, 404, {
        'access-control-allow-origin': '*',
      });
    const hint = hasToken(options) ? '' : '; a collector with no token serves only POST /v1/emlog';
    return json({ error: `no such route${hint}` }, 404);
  });

  const bugs = createOutageLog();
  app.onError((error, { req, json }) => {
    if (error instanceof Refusal) return json({ error: error.message }, error.status, error.headers);
    // The cause may name a path or a host, so it is for the operator and not for the caller.
    if (error instanceof StoreFailure || closing.aborted || req.raw.signal.aborted) {
      const reason = closing.aborted ? 'the collector is closed' : 'the store is unavailable';
      return json({ error: reason }, 503, { 'retry-after': '2' });
    }
    bugs.failed(req.method, `a bug in ${req.method} ${req.path}: ${error.stack ?? error.message}`);
    return json({ error: 'the collector failed; its log has the cause' }, 500);
  });

  return app;
}

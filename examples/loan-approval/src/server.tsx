import { correlationMeta, requestLogger } from 'emlog/node';
import { readdirSync, readFileSync } from 'node:fs';
import type { IncomingMessage, RequestListener, ServerResponse } from 'node:http';
import { extname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { renderToString } from 'react-dom/server';
import { App } from './app.js';
import { loan, USER_ID } from './loan.js';
import { events, log, release } from './log.js';

export { log, release };

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css',
  '.js': 'text/javascript',
  '.json': 'application/json',
  '.map': 'application/json',
};

/** Long enough to press another button meanwhile. */
const PRICING_MS = 800;

/** Serves the page, the files that were built into `clientFolder`, and the API. */
export function createApp(clientFolder: string, viewerLink: (query: string) => string): RequestListener {
  const template = readFileSync(join(clientFolder, 'index.html'), 'utf8');
  const assets = readdirSync(join(clientFolder, 'assets')).map((name) => `/assets/${name}`);
  const logRequest = requestLogger(log, { quiet: [/^\/(assets\/|viewer)/] });

  async function route(req: IncomingMessage, res: ServerResponse): Promise<void> {
    const path = req.url!.split('?')[0]!;
    if (assets.includes(path)) return send(res, 200, extname(path), readFileSync(join(clientFolder, path)));

    switch (`${req.method} ${path}`) {
      case 'GET /':
      case 'HEAD /':
        return send(res, 200, '.html', renderPage(template));
      case 'GET /viewer':
        return void res.writeHead(302, { location: viewerLink(req.url!.slice(path.length)) }).end();
      case `POST /api/loans/${loan.id}/approval`:
        return approve();
      case `POST /api/loans/${loan.id}/credit-report`:
        return void req.socket.destroy();
      case `POST /api/loans/${loan.id}/review`:
        return send(res, 202, '.json', '{}');
      default:
        return send(res, 404, '.json', '{"error":"Not found"}');
    }
  }

  return (req, res) =>
    logRequest(req, res, async () => {
      log.setUser(USER_ID);
      try {
        await route(req, res);
      } catch (error) {
        log.emit(events.serverFailed, undefined, error);
        send(res, 500, '.json', '{"error":"Something went wrong"}');
      }
    });
}

function renderPage(template: string): string {
  return template
    .replace('<!--correlation-->', correlationMeta())
    .replace('<!--app-->', () => renderToString(<App />));
}

async function approve(): Promise<never> {
  await sleep(PRICING_MS);
  const cause = Object.assign(new Error('The rate lock has expired'), { code: 'LOCK_EXPIRED', lockDays: 30 });
  throw new Error(`Could not price loan ${loan.id}`, { cause });
}

function send(res: ServerResponse, status: number, extension: string, body: string | Buffer): void {
  res.writeHead(status, { 'content-type': CONTENT_TYPES[extension] }).end(body);
}

// The real collector, behind a loopback server that misbehaves on demand.
import { createCollector } from 'emlog/collector';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { parseRecord } from './records.js';

const TOKEN = 'a-token-for-reading-in-tests';
const CORS = { 'access-control-allow-origin': '*', 'access-control-expose-headers': 'retry-after, date' };
const PREFLIGHT = { ...CORS, 'access-control-allow-headers': 'authorization, content-type, x-api-key' };

/** A fault is given a request's body and a way to pass one on. It returns a Response, or throws to hang up. */
export const faults = {
  none: (body, pass) => pass(body),
  status:
    (status, headers = {}) =>
    () =>
      new Response('', { status, headers: { ...CORS, ...headers } }),
  /** To a route that answers anything with 200 and JSON. */
  signIn: (status) => faults.status(status, { location: '/sign-in' }),
  hang: () => new Promise(() => {}),
  hangUp: () => Promise.reject(new Error('hung up')),
  lostAcknowledgement: (body, pass) => pass(body).then(faults.hangUp),
  slow: (delayMs) => (body, pass) => new Promise((done) => setTimeout(done, delayMs)).then(() => pass(body)),
  sizeLimit:
    (maxBytes, headers = CORS) =>
    (body, pass) =>
      Buffer.byteLength(body) > maxBytes ? new Response('<html>', { status: 413, headers }) : pass(body),
  webPage: () => new Response('<!doctype html><title>Sign in</title>', { headers: CORS }),
  /** Makes the collector turn down each line whose message starts with the word. A random id may spell it too. */
  spoil: (word) => (body, pass) =>
    pass(body.replace(new RegExp(`^.*"message":"${word}.*$`, 'gm'), 'spoiled')),
};

export async function startFaultyCollector(options = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'emlog-delivery-'));
  const real = createCollector({ store: `sqlite:${join(folder, 'records.db')}`, token: TOKEN, ...options });

  async function handle(request, response) {
    try {
      const url = new URL(request.url, collector.url);
      const body = await text(request);
      if (url.pathname === '/sign-in') return response.writeHead(200, CORS).end('{"user":null}');
      if (request.method === 'OPTIONS') return response.writeHead(204, PREFLIGHT).end();
      collector.requests.push({
        url,
        headers: request.headers,
        lines: body.split('\n').filter(Boolean),
        at: performance.now(),
      });
      const { origin } = request.headers;
      const headers = { 'content-type': request.headers['content-type'], ...(origin && { origin }) };
      const pass = async (passed) => real.fetch(new Request(url, { method: 'POST', headers, body: passed }));
      const answer = await collector.fault(body, pass);
      const answerBody = await answer.text();
      response.writeHead(answer.status, Object.fromEntries(answer.headers)).end(answerBody);
    } catch {
      response.destroy();
    }
  }

  const server = createServer(handle);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const { port } = server.address();

  const collector = {
    url: `http://127.0.0.1:${port}/v1/emlog`,
    fault: faults.none,
    /** Every request that came, whatever became of it. */
    requests: [],
    handle,

    /** What the collector has stored, in the order in which it was logged. */
    async records() {
      const url = new URL('/v1/records?limit=100000', collector.url);
      const answer = await real.fetch(new Request(url, { headers: { authorization: `Bearer ${TOKEN}` } }));
      const { records } = await answer.json();
      return records
        .map(({ record }) => parseRecord(JSON.stringify(record)))
        .sort((a, b) => (a.id < b.id ? -1 : 1));
    },
    /** The messages of the app's own records. */
    messages: async () =>
      (await collector.records()).filter(({ logger }) => logger !== 'emlog').map(({ message }) => message),
    /** The data of each record with this code. */
    dataOf: async (code) => (await collector.records()).flatMap((record) => record[code] ?? []),
    /** The app's own records, and those that the logger has reported as dropped. */
    async countStoredOrDropped() {
      const reports = await collector.dataOf('puilog002');
      return reports.reduce((sum, { count }) => sum + count, (await collector.messages()).length);
    },

    refuseConnections() {
      server.close();
      server.closeAllConnections();
    },
    async recover() {
      collector.fault = faults.none;
      if (!server.listening) await once(server.listen(port, '127.0.0.1'), 'listening');
    },
    async stop() {
      collector.refuseConnections();
      await real.close();
      rmSync(folder, { recursive: true });
    },
  };
  return collector;
}

/** The messages `name 0`, `name 1` and so on. */
export const numbered = (name, count) => Array.from({ length: count }, (_, index) => `${name} ${index}`);

import { createCollector } from 'emlog/collector';
import express from 'express';
import { once } from 'node:events';
import { connect } from 'node:net';
import { gzipSync } from 'node:zlib';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { clientOf, listen, manyRecords, ndjson, record, TOKEN } from '../../../support/collector.js';

const GLOBALS = [Request, Response, fetch];

/** A collector on a store that only notes the lines it is given. */
function mount(options = {}) {
  const lines = [];
  const store = {
    append: vi.fn(async (rows) => (lines.push(...rows.map(({ line }) => line)), { duplicates: 0 })),
    check: async () => {},
    close: vi.fn(async () => {}),
  };
  const collector = createCollector({ store, ...options });
  onTestFinished(collector.close);
  return { ...collector, ...clientOf(collector), store, lines };
}

async function serve(options) {
  const mounted = mount(options);
  const url = await listen(mounted.handler);
  return { ...mounted, ...clientOf(url), url };
}

async function refusal(answer) {
  const response = await answer;
  return `${response.status} ${(await response.json()).error}`;
}

describe.each([
  ['a Fetch handler', mount],
  ['a Node handler', serve],
])('ingest through %s', (_, start) => {
  test('keeps the good lines of a batch, and numbers the bad ones', async () => {
    const { send, lines } = await start();
    const good = [record(), record({ id: undefined, code: 'abcxyz123', abcxyz123: { n: 1 } })];
    expect(await send([good[0], record({ userId: 7 }), good[1]])).toEqual({
      accepted: 2,
      duplicates: 0,
      rejected: [{ line: 2, reason: 'userId must be a string, not 7' }],
    });
    expect(ndjson(lines)).toBe(ndjson(good));
    expect(await send(undefined)).toEqual({ accepted: 0, duplicates: 0, rejected: [] });
  });

  test('takes gzip with or without the header, and refuses what it cannot unpack', async () => {
    const { send, post } = await start();
    const zipped = gzipSync(ndjson([record()]));
    expect(await send(zipped)).toMatchObject({ accepted: 1 });
    expect(await send(zipped, { headers: { 'content-encoding': 'gzip' } })).toMatchObject({ accepted: 1 });
    expect(await refusal(post(zipped.subarray(0, 30)))).toMatch(/^400 .*gzip/);
    expect(await refusal(post('x', { headers: { 'content-encoding': 'br' } }))).toMatch(/^415 /);
  });

  test('refuses a body that is too large, whether declared, streamed or zipped', async () => {
    const { post, send } = await start({ limits: { bodyBytes: 5000 } });
    const large = ndjson(manyRecords(2000));
    const bodies = [large, new Blob([large]).stream(), gzipSync(' '.repeat(1e6))];
    for (const body of bodies)
      expect(await refusal(post(body, { duplex: 'half' }))).toBe(
        '413 the body is over the limit of 5000 bytes',
      );
    expect(await refusal(post('x\n'.repeat(1001)))).toBe('413 the body is over the limit of 1000 lines');
    expect(await send([record()])).toMatchObject({ accepted: 1 });
  });

  test('gives up on a sender that stalls, and keeps none of its batch', async () => {
    const { post, lines } = await start({ limits: { bodyTimeoutMs: 50 } });
    const stalled = new ReadableStream({ start: (body) => body.enqueue(Buffer.from(ndjson([record()]))) });
    expect(await refusal(post(stalled, { duplex: 'half' }))).toMatch(/^408 .* 50 ms/);
    expect(lines).toEqual([]);
  });

  test('answers 503 that a page can read while the store fails, and is unhealthy until it works', async () => {
    const { post, send, request, store } = await start({ token: TOKEN });
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    store.append.mockRejectedValueOnce(new Error('no room in /secret/path'));
    const response = await post([record()]);
    expect(Object.fromEntries(response.headers)).toMatchObject({
      'retry-after': '2',
      'access-control-allow-origin': '*',
      'access-control-expose-headers': 'Retry-After',
    });
    expect(await refusal(response)).toBe('503 the store is unavailable');
    expect((await request('/v1/health')).status).toBe(503);
    await send([record()]);
    expect((await request('/v1/health')).status).toBe(200);
  });

  test('takes only the listed keys', async () => {
    const { post } = await start({ keys: ['old', 'new'] });
    const status = async (query) => (await post([record()], { query })).status;
    expect(await Promise.all(['?key=old', '?key=new', '?key=ol', ''].map(status))).toEqual([
      200, 200, 401, 401,
    ]);
  });

  test('takes only the listed origins, its own, and callers that are no page', async () => {
    const { post, request, lines } = await start({ origins: ['https://App.example/'] });
    const from = (origin, headers) => post([record()], { headers: { origin, ...headers } });
    expect(await refusal(from('https://other.example'))).toMatch(/^403 .*other\.example/);
    expect(lines).toEqual([]);
    const allowed = await from('https://app.example');
    expect(allowed.headers.get('access-control-allow-origin')).toBe('https://app.example');
    await from('https://own.example', { 'sec-fetch-site': 'same-origin' });
    await post([record()]);
    expect(lines).toHaveLength(3);

    const headers = { origin: 'https://app.example', 'access-control-request-headers': 'content-encoding' };
    const preflight = await request('/v1/emlog', { method: 'OPTIONS', headers });
    expect(preflight.headers.get('access-control-allow-headers')).toBe('content-encoding');
  });

  test('limits each client behind a trusted proxy, by the address that the proxy saw', async () => {
    const { post } = await start({ trustProxy: 1, limits: { recordsPerMinute: 10 } });
    const from = (chain) => post(manyRecords(20), { headers: { 'x-forwarded-for': chain } });
    expect((await from('192.0.2.1')).status).toBe(200);
    const refused = await from('192.0.2.99, 192.0.2.1');
    expect(Number(refused.headers.get('retry-after'))).toSatisfy((seconds) => seconds > 0 && seconds <= 60);
    expect(await refusal(refused)).toMatch(/^429 .* 10 records a minute/);
    expect((await from('192.0.2.2')).status).toBe(200);
  });

  test('only ingests when it has no token', async () => {
    const { ask, request } = await start();
    for (const route of ['records', 'metrics', 'catalog'])
      expect(await refusal(ask(route))).toMatch(/^404 .*token/);
    expect(await refusal(request('/v1/emlog'))).toBe('405 this route takes POST');
  });

  test('tells a sender that posts to a wrong path where records go, even in a page of another origin', async () => {
    const { request } = await start();
    for (const path of ['/', '/v1/logs']) {
      const response = await request(path, { method: 'POST', headers: { origin: 'https://app.example' } });
      expect(response.headers.get('access-control-allow-origin')).toBe('*');
      expect(await refusal(response)).toBe('404 no such route; records go to /v1/emlog');
    }
  });

  test('serves under a base path, and nowhere else', async () => {
    const { request } = await start({ basePath: '/api/logs/' });
    expect((await request('/api/logs/v1/emlog', { method: 'POST' })).status).toBe(200);
    for (const path of ['/v1/emlog', '/api/logsv1/emlog'])
      expect(await refusal(request(path, { method: 'POST' }))).toMatch(/^404 .*under \/api\/logs$/);
  });
});

test('X-Forwarded-For counts for nothing unless a proxy is trusted', async () => {
  const { post } = await serve({ limits: { recordsPerMinute: 10 } });
  await post(manyRecords(20));
  expect((await post([record()], { headers: { 'x-forwarded-for': '192.0.2.1' } })).status).toBe(429);
});

test('the default limits take a megabyte of large and deep records', async () => {
  const deep = Array.from({ length: 60 }).reduce((inner) => ({ inner }), { text: 'x'.repeat(100_000) });
  expect(await mount().send(manyRecords(12, () => ({ locpip001: deep })))).toMatchObject({ accepted: 12 });
});

test('a batch whose sender went away halfway is not kept', async () => {
  const { handler, lines, close } = mount();
  const { port } = new URL(await listen((req, res) => (handler(req, res), socket.destroy())));
  const socket = connect(Number(port), '127.0.0.1');
  socket.write(`POST /v1/emlog HTTP/1.1\r\nHost: x\r\nContent-Length: 9999\r\n\r\n${ndjson([record()])}`);
  await once(socket, 'close');
  await close();
  expect(lines).toEqual([]);
});

test('a batch is acknowledged only once the store has it, and closing waits for that', async () => {
  const { send, close, store } = mount();
  let commit;
  store.append.mockReturnValueOnce(new Promise((resolve) => (commit = resolve)));
  const settled = vi.fn();
  const sending = send([record()]).then(settled);
  await vi.waitUntil(() => store.append.mock.calls.length, { timeout: 30_000 });
  const closing = close();
  await new Promise(setImmediate);
  expect([settled.mock.calls, store.close.mock.calls]).toEqual([[], []]);
  commit({ duplicates: 0 });
  await Promise.all([sending, closing]);
  expect(store.close).toHaveBeenCalledOnce();
});

describe('in Express', () => {
  test.each([
    ['at the root', '/', '', []],
    ['under a prefix', '/logs', '/logs', []],
    ['at its own path', '/v1/emlog', '', []],
    ['after the JSON parser', '/', '', [express.json()]],
    ['after the text parser', '/', '', [express.text()]],
    ['after the raw parser', '/', '', [express.raw({ type: '*/*' })]],
  ])('it works %s, and passes on what is not its own', async (_, at, prefix, parsers) => {
    const { handler, lines } = mount();
    const app = express().use(at, ...parsers, handler);
    const { send, request } = clientOf((await listen(app.use((_req, res) => res.send('the app')))) + prefix);
    const sent = manyRecords(3);
    await send([sent[0]]);
    await send([sent[1]], { headers: { 'content-type': 'application/json' } });
    await send(gzipSync(ndjson([sent[2]])), {
      headers: { 'content-type': 'text/plain', 'content-encoding': 'gzip' },
    });
    expect(ndjson(lines)).toBe(ndjson(sent));
    for (const path of ['/', '/v1/loans', '/v1/records', '/v1/health'])
      expect(await (await request(path)).text()).toBe('the app');
    expect([Request, Response, fetch]).toEqual(GLOBALS);
  });

  test('it does not acknowledge a body that another middleware has used up', async () => {
    const app = express().use((req, _res, next) => req.resume().on('end', next), mount().handler);
    expect(await refusal(clientOf(await listen(app)).post([record()]))).toMatch(
      /^500 .*mount the collector earlier/,
    );
  });
});

test.each([
  [{ store: 'mongo:x' }, 'store must be sqlite:FILE'],
  [{ store: 'sqlite::memory:' }, 'store must be a file'],
  [{ store: {} }, 'store must be'],
  [{ token: '' }, 'token must be'],
  [{ tokn: 'x' }, 'tokn must be a known option'],
  [{ origins: ['app.example'] }, 'origins must be'],
  [{ trustProxy: true }, 'trustProxy must be the number of proxies'],
  [{ limits: { bodyBytes: '1mb' } }, 'limits.bodyBytes must be a number above 0'],
  [{ retention: { days: 0 } }, 'retention.days must be a number above 0'],
  [{ catalogs: [{ types: [] }] }, 'each of catalogs must be'],
])('the options %j are refused at once', (options, message) => {
  expect(() => createCollector(options)).toThrow(message);
});

import { requestLogger, withRequestLog } from 'emlog/node';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import { EventEmitter, once } from 'node:events';
import { request } from 'node:http';
import { connect, createServer as createHttp2Server } from 'node:http2';
import { createRequire } from 'node:module';
import { PassThrough, pipeline } from 'node:stream';
import { expect, onTestFinished, test } from 'vitest';
import { APP, parseRecord } from '../../support/records.js';
import { gate, recordingLogger, serve, TRACE_ID, TRACEPARENT } from '../../support/request-log.js';

const TRACED = { headers: { traceparent: TRACEPARENT } };

async function start(handle, options, loggerOptions) {
  const recording = recordingLogger(loggerOptions);
  const logRequest = requestLogger(recording.log, options);
  const url = await serve((req, res) => logRequest(req, res, () => handle(req, res, recording.log)));
  return { ...recording, url };
}

test("a POST body's callbacks have their own request's user, however the bodies interleave", async () => {
  const chunks = new EventEmitter();
  const { url, records, accessRecords } = await start((req, res, log) => {
    log.setUser(req.url);
    req.on('data', () => (log.info(req.url), chunks.emit('read')));
    req.on('end', () => (log.info(req.url), res.end()));
    res.on('close', () => log.info(req.url));
  });
  const posts = ['/ann', '/bob'].map((path) => request(url + path, { method: 'POST' }));
  for (const post of [...posts, ...posts]) {
    post.write('part');
    await once(chunks, 'read');
  }
  await Promise.all(posts.map((post) => once(post.end(), 'response')));
  await accessRecords(2);

  const own = records.filter(({ code }) => code === 'puilog001');
  expect(own).toHaveLength(8);
  expect(own.map(({ userId }) => userId)).toEqual(own.map(({ message }) => message));
});

test('req.log and its children are right in a callback that another request runs', async () => {
  const waiting = gate();
  const { url, records } = await start(async (req, res, log) => {
    log.setUser(req.url);
    if (req.url === '/ann') {
      const { info } = req.log.child({ logger: 'pool' });
      return waiting.open(() => (info('released'), res.end()));
    }
    (await waiting.opened)();
    res.end();
  });
  await Promise.all([fetch(`${url}/ann`, TRACED), fetch(`${url}/bob`)]);
  expect(records[0]).toMatchObject({ logger: 'pool', userId: '/ann', correlationId: TRACE_ID });
});

test.each([
  ['an object', { 'server-timing': 'db', 'Set-Cookie': ['a=1', 'b=2'] }],
  ['a flat list', ['Server-Timing', 'db', 'Set-Cookie', 'a=1', 'set-cookie', 'b=2']],
  ['pairs', Object.entries({ 'Server-Timing': 'db', 'Set-Cookie': ['a=1', 'b=2'] })],
])('headers given to writeHead as %s are all sent', async (_form, headers) => {
  const { url } = await start((_req, res) => res.writeHead(201, 'Made', headers).end());
  const response = await fetch(url, TRACED);
  expect(response).toMatchObject({ status: 201, statusText: 'Made' });
  expect(response.headers.getSetCookie()).toEqual(['a=1', 'b=2']);
  expect(response.headers.get('server-timing')).toBe(`db, emlog;desc=${TRACE_ID}`);
});

test.each([
  ['is still being written', (res) => res.write('part')],
  ['has been handed to Node whole', (res) => res.end(Buffer.alloc(64 * 2 ** 20))],
])('a request is abandoned when the client leaves a body that %s', async (_when, answer) => {
  const { url, accessRecords } = await start((_req, res) => answer(res));
  const [response] = await once(request(url).end(), 'response');
  response.destroy();
  expect(await accessRecords()).toMatchObject([{ code: 'puisrv003', data: { status: 200 } }]);
});

test('a request is abandoned when the client left during an earlier middleware', async () => {
  const { log, accessRecords } = recordingLogger();
  const url = await serve((req, res) => {
    res.on('close', () => setImmediate(requestLogger(log), req, res));
    sent.destroy();
  });
  const sent = request(url).on('error', () => {});
  sent.end();
  expect(await accessRecords()).toMatchObject([{ code: 'puisrv003' }]);
});

test('a piped body that fails is a failure with its error, and one that the client leaves is not', async () => {
  const bodies = [new PassThrough(), new PassThrough()];
  const { url, accessRecords } = await start((req, res) => pipeline(bodies[req.url.slice(1)], res, () => {}));
  for (const body of bodies) body.write('part');

  const broken = await fetch(`${url}/0`);
  bodies[0].destroy(new Error('disk lost'));
  await expect(broken.text()).rejects.toThrow();
  await (await fetch(`${url}/1`)).body.cancel();
  expect(await accessRecords(2)).toMatchObject([
    { code: 'puisrv002', exception: { message: 'disk lost' } },
    { code: 'puisrv003' },
  ]);
});

test('the access record has the status that was sent, whatever is set afterwards', async () => {
  const { log, accessRecords } = recordingLogger();
  const logRequest = requestLogger(log);
  const answer = (res) => (res.writeHead(500).end().statusCode = 404);
  await fetch(await serve((req, res) => logRequest(req, res, () => answer(res))));
  expect(await accessRecords()).toMatchObject([{ puisrv002: { status: 500 } }]);
});

test('quiet paths are written at trace, whatever their query', async () => {
  const options = { quiet: ['/health', /^\/assets\//g] };
  const { url, accessRecords } = await start((_req, res) => res.end(), options, { level: 'trace' });
  for (const path of ['/health?deep=1', '/assets/a.js', '/assets/b.js', '/healthy']) await fetch(url + path);
  expect((await accessRecords(4)).map(({ severity }) => severity)).toEqual([
    'trace',
    'trace',
    'trace',
    'info',
  ]);
});

test('two requestLoggers on one request share its scope and write one access record', async () => {
  const { log, records, accessRecords } = recordingLogger();
  const admin = express().use(requestLogger(log.child({ logger: 'admin' })));
  admin.get('/', (req, res) => (req.log.info('inside'), res.end()));
  const app = express().use(requestLogger(log), (_req, _res, next) => (log.setUser('u-17'), next()));
  const { headers } = await fetch(`${await serve(app.use('/admin', admin))}/admin`);

  const correlationId = headers.get('x-correlation-id');
  expect(headers.get('server-timing')).toBe(`emlog;desc=${correlationId}`);
  expect(await accessRecords()).toMatchObject([{ correlationId, data: { url: '/admin', route: '/admin' } }]);
  expect(records[0]).toMatchObject({ logger: 'admin', userId: 'u-17', correlationId });
});

test('a wrapped Fetch handler behind requestLogger goes on with the same id', async () => {
  const { log, accessRecords } = recordingLogger();
  const inner = getRequestListener(
    withRequestLog(log, () => new Response('ok')),
    { overrideGlobalObjects: false },
  );
  const { headers } = await fetch(await serve(express().use(requestLogger(log), inner)));

  const correlationId = headers.get('x-correlation-id');
  expect(headers.get('server-timing')).toBe(`emlog;desc=${correlationId}`);
  expect(await accessRecords(2)).toMatchObject([{ correlationId }, { correlationId }]);
});

test("another library's req.log is left alone", async () => {
  const { log } = recordingLogger();
  const app = express().use((req, _res, next) => ((req.log = 'theirs'), next()), requestLogger(log));
  const response = await fetch(await serve(app.use((req, res) => res.send(req.log))));
  expect(await response.text()).toBe('theirs');
});

test('the CommonJS and ES module copies of the package share one scope', async () => {
  const require = createRequire(import.meta.url);
  const lines = [];
  const otherLog = require('emlog').createLogger({
    ...APP,
    transports: [{ write: (line) => lines.push(line) }],
  });
  const other = require('emlog/node');
  expect(other.requestLogger).not.toBe(requestLogger);

  const { url, accessRecords } = await start((req, res) =>
    other.requestLogger(otherLog)(req, res, () => {
      otherLog.setUser('u-17');
      otherLog.info('from CommonJS');
      res.end(other.currentCorrelationId());
    }),
  );
  expect(await (await fetch(url, TRACED)).text()).toBe(TRACE_ID);
  expect(await accessRecords()).toMatchObject([{ userId: 'u-17' }]);
  expect(lines.map(parseRecord)).toMatchObject([{ userId: 'u-17', correlationId: TRACE_ID }]);
});

test('HTTP/2 requests are logged too, both answered and abandoned', async () => {
  const { log, accessRecords } = recordingLogger();
  const logRequest = requestLogger(log);
  const server = createHttp2Server((req, res) =>
    logRequest(req, res, () => (req.url === '/whole' ? res.end('ok') : res.write('part'))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const client = connect(`http://127.0.0.1:${server.address().port}`);
  onTestFinished(() => void (client.destroy(), server.close()));

  const [headers] = await once(client.request({ ':path': '/whole', ...TRACED.headers }).resume(), 'response');
  expect(headers['x-correlation-id']).toBe(TRACE_ID);
  await accessRecords();
  const endless = client.request({ ':path': '/endless' });
  await once(endless, 'response');
  endless.destroy();
  expect(await accessRecords(2)).toMatchObject([{ code: 'puisrv001' }, { code: 'puisrv003' }]);
});

test.each([
  [{ idHeaders: 'x-id' }, 'idHeaders'],
  [{ trust: 'yes' }, 'trust'],
  [{ responseHeader: 'two words' }, 'responseHeader'],
  [{ serverTiming: 1 }, 'serverTiming'],
  [{ quiet: ['health'] }, 'quiet'],
  [{ activeSpan: {} }, 'activeSpan'],
  [{ ignore: [] }, 'ignore'],
])('the options %j are refused by name', (options, name) => {
  expect(() => requestLogger(recordingLogger().log, options)).toThrow(`emlog: ${name} must be`);
});

test('leaving out the logger is refused at once', () => {
  expect(() => requestLogger()).toThrow('emlog: log must be');
});

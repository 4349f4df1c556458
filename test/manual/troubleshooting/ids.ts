// The causes under "Browser and server ids differ".
import { correlationMeta, requestLogger } from 'emlog/node';
import express from 'express';
import { EventEmitter } from 'node:events';
import { expect } from 'vitest';
import { listen } from '../../support/collector.js';
import { cause, eventually, openPage, sendPage, serverLog } from './fixtures.js';

/** Answers any origin with the id that it was sent, and allows these headers. */
const echoId = (allowed) => (req, res) =>
  res
    .writeHead(200, { 'access-control-allow-origin': '*', 'access-control-allow-headers': allowed })
    .end(req.headers['x-correlation-id']);

const ID_HEADERS = 'traceparent, X-Correlation-Id';
const AN_ID = /^[\da-f]{32}$/;

const idSentTo = (page, url, options) =>
  page.evaluate(
    ([url, options]) => {
      const undo = emlog.instrument(log, options);
      return fetch(url)
        .then((response) => response.text())
        .finally(undo);
    },
    [url, options],
  );

cause('The request goes to another origin.', async () => {
  const [page, api] = [await openPage(), await listen(echoId(ID_HEADERS))];
  expect(await idSentTo(page, api)).toBe('');
  expect(await idSentTo(page, api, { propagate: [api] })).toMatch(AN_ID);
});

cause('A library saved `fetch` before `instrument` ran.', async () => {
  const page = await openPage({}, (req, res) => (req.url === '/' ? sendPage : echoId(''))(req, res));
  const ids = await page.evaluate(() => {
    const saved = fetch;
    emlog.instrument(log);
    return Promise.all([saved, fetch].map(async (send) => (await send('/api')).text()));
  });
  expect(ids).toEqual(['', expect.stringMatching(AN_ID)]);
});

cause('The API does not allow the headers.', async () => {
  const [page, api] = [await openPage(), await listen(echoId('content-type'))];
  await expect(idSentTo(page, api, { propagate: [api] })).rejects.toThrow('Failed to fetch');
});

const CLICK_ID = 'c'.repeat(32);
const requestAsClick = async (app) => fetch(await listen(app), { headers: { 'x-correlation-id': CLICK_ID } });
const idsOf = (records) =>
  Object.fromEntries(records.map(({ message, correlationId }) => [message, correlationId]));

cause('The server does not take the id.', async () => {
  const { headers } = await requestAsClick(express().use(requestLogger(serverLog().log, { trust: false })));
  expect(headers.get('x-correlation-id')).toMatch(AN_ID);
  expect(headers.get('x-correlation-id')).not.toBe(CLICK_ID);
});

cause("The record is logged outside the request's scope.", async () => {
  const { log, records } = serverLog();
  const logging = (message) => (req, res, next) => (log.info(message), next());
  await requestAsClick(express().use(logging('ahead'), requestLogger(log), logging('behind')));
  expect(idsOf(records)).toMatchObject({ ahead: expect.not.stringMatching(CLICK_ID), behind: CLICK_ID });
});

cause('A shared object runs the callback.', async () => {
  const { log, records } = serverLog();
  const pool = new EventEmitter();
  const answered = requestAsClick(
    express().use(requestLogger(log), (req, res) =>
      pool.once('free', () => (log.info('shared'), req.log.info('tied'), res.end())),
    ),
  );
  await eventually(() => pool.emit('free')).toBe(true);
  await answered;
  expect(idsOf(records)).toMatchObject({ shared: expect.not.stringMatching(CLICK_ID), tied: CLICK_ID });
});

const firstIdOf = (page) => page.evaluate(() => (log.info('ready'), records[0].correlationId));

cause("The page was not handed its request's id.", async () => {
  const { log, records } = serverLog();
  let head = () => '';
  const app = express().use(requestLogger(log, { serverTiming: false }));
  app.get('/', (req, res) => (log.info('rendering'), res.send(head())));
  const page = await openPage({}, app);
  expect(await firstIdOf(page)).not.toBe(idsOf(records).rendering);
  head = correlationMeta;
  await page.reload();
  expect(await firstIdOf(page)).toBe(idsOf(records).rendering);
});

cause('The page is cached.', async () => {
  let cached;
  const app = express().use(requestLogger(serverLog().log), (req, res) =>
    res.send((cached ??= correlationMeta())),
  );
  expect(await firstIdOf(await openPage({}, app))).toBe(await firstIdOf(await openPage({}, app)));
});

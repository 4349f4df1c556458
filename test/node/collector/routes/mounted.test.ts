// A collector inside another framework's app, mounted as docs/reference/collector.md says, behind the request log and beside body parsers.
import { getRequestListener } from '@hono/node-server';
import { createLogger } from 'emlog';
import { createCollector } from 'emlog/collector';
import { requestLogger, withRequestLog } from 'emlog/node';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { cloneRawRequest } from 'hono/request';
import Koa from 'koa';
import { text } from 'node:stream/consumers';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { clientOf, listen, manyRecords, ndjson, TOKEN } from '../../../support/collector.js';
import { APP } from '../../../support/records.js';

/** Each answers 'the app' to whatever is not the collector's. */
const HOSTS = {
  Express: (log, collector) =>
    express()
      .use(requestLogger(log), express.text(), express.urlencoded(), collector.handler, express.json())
      .use((_req, res) => res.send('the app')),

  async Fastify(log, collector) {
    const logRequest = requestLogger(log);
    const app = Fastify();
    app.addHook('onRequest', (request, reply, done) => logRequest(request.raw, reply.raw, done));
    app.addHook('onRequest', (request, reply, done) => {
      if (!collector.handles(request.raw)) return done();
      reply.hijack();
      collector.handler(request.raw, reply.raw);
    });
    await app.all('/*', async () => 'the app').ready();
    return app.routing;
  },

  Koa(log, collector) {
    const logRequest = requestLogger(log);
    return new Koa()
      .use((ctx, next) => logRequest(ctx.req, ctx.res, next))
      .use(async (ctx, next) => {
        // This is what Koa's body parsers leave.
        ctx.request.rawBody = await text(ctx.req);
        return next();
      })
      .use((ctx, next) => {
        if (!collector.handles(ctx.req)) return next();
        ctx.respond = false;
        collector.handler(Object.assign(ctx.req, { rawBody: ctx.request.rawBody }), ctx.res);
      })
      .use((ctx) => (ctx.body = 'the app'))
      .callback();
  },

  Hono(log, collector) {
    const app = new Hono()
      .use(async (c, next) => (await c.req.text(), next()))
      .all('/logs/*', async (c) => collector.fetch(await cloneRawRequest(c.req)))
      .all('*', (c) => c.text('the app'));
    return getRequestListener(withRequestLog(log, app.fetch), { overrideGlobalObjects: false });
  },
};

describe.each(Object.keys(HOSTS))('in %s', (host) => {
  async function start() {
    const lines = [];
    const store = {
      append: async (rows) => (lines.push(...rows.map(({ line }) => line)), { duplicates: 0 }),
      check: async () => {},
      close: async () => {},
    };
    const collector = createCollector({ store, basePath: '/logs', token: TOKEN });
    const url = await listen((req, res) => app(req, res));
    const log = createLogger({
      ...APP,
      collector: { serverUrl: `${url}/logs/v1/emlog` },
      transports: ([, toCollector]) => [toCollector],
    });
    const app = await HOSTS[host](log, collector);
    onTestFinished(() => log.close().then(collector.close));
    return { url, log, lines };
  }

  test('it takes a batch of each content type, byte for byte', async () => {
    const { url, lines } = await start();
    for (const type of ['application/x-ndjson', 'text/plain;charset=UTF-8', 'application/json']) {
      const sent = manyRecords(2, () => ({ message: 'größe' }));
      await clientOf(`${url}/logs`).send(sent, { headers: { 'content-type': type } });
      expect(ndjson(lines.splice(0)), type).toBe(ndjson(sent));
    }
  });

  test("the host keeps its own /v1 paths, and the server's deliveries are not logged", async () => {
    const { url, log, lines } = await start();
    expect(await (await fetch(`${url}/v1/groups`)).text()).toBe('the app');
    await vi.waitUntil(() => log.stats().logged);
    // The first flush would cause a record, and the second would deliver it.
    expect([await log.flush(), await log.flush()]).toEqual([true, true]);
    expect(lines.map((line) => JSON.parse(line).puisrv001.url)).toEqual(['/v1/groups']);
    expect(log.stats().logged).toBe(1);
  });
});

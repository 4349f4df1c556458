// One small app in each framework, wired as docs/reference/server.md says. Each has the route /loans/:id, which
// answers with the text that `handle({ log, headers, body, setHeader })` gives, or with 500 if it throws.
import { getRequestListener } from '@hono/node-server';
import { requestLogger } from 'emlog/node';
import { setRoute, withRequestLog } from 'emlog/server';
import express from 'express';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { routePath } from 'hono/route';
import Koa from 'koa';
import { text } from 'node:stream/consumers';

export const FRAMEWORKS = {
  'node:http'(log, handle, options) {
    const logRequest = requestLogger(log, options);
    return (req, res) =>
      logRequest(req, res, async () => {
        setRoute('/loans/:id');
        const setHeader = (name, value) => res.setHeader(name, value);
        try {
          res.end(await handle({ log: req.log, headers: req.headers, body: await text(req), setHeader }));
        } catch {
          res.writeHead(500).end();
        }
      });
  },

  Express(log, handle, options) {
    const loans = express.Router().all('/:id', async (req, res) => {
      const setHeader = (name, value) => res.set(name, value);
      res.send(await handle({ log: req.log, headers: req.headers, body: req.body, setHeader }));
    });
    return express().set('env', 'test').use(requestLogger(log, options), express.text()).use('/loans', loans);
  },

  async Fastify(log, handle, options) {
    const logRequest = requestLogger(log, options);
    const app = Fastify();
    app.addHook('onRequest', (request, reply, done) => {
      logRequest(request.raw, reply.raw, () => {
        setRoute(request.routeOptions.url);
        done();
      });
    });
    app.all('/loans/:id', async ({ raw, headers, body }, reply) =>
      handle({ log: raw.log, headers, body, setHeader: (name, value) => reply.header(name, value) }),
    );
    await app.ready();
    return app.routing;
  },

  Koa(log, handle, options) {
    const logRequest = requestLogger(log, options);
    const app = Object.assign(new Koa(), { silent: true });
    app.use((ctx, next) => logRequest(ctx.req, ctx.res, next));
    app.use(async (ctx) => {
      setRoute('/loans/:id');
      const setHeader = (name, value) => ctx.set(name, value);
      ctx.body = await handle({
        log: ctx.req.log,
        headers: ctx.headers,
        body: await text(ctx.req),
        setHeader,
      });
    });
    return app.callback();
  },

  Hono(log, handle, options) {
    const app = new Hono().onError((_error, c) => c.text('', 500));
    app.use((c, next) => {
      setRoute(routePath(c, -1), c.req.raw.log);
      return next();
    });
    app.all('/loans/:id', async (c) => {
      const setHeader = (name, value) => c.header(name, value);
      return c.text(
        await handle({ log: c.req.raw.log, headers: c.req.header(), body: await c.req.text(), setHeader }),
      );
    });
    return getRequestListener(withRequestLog(log, app.fetch, options));
  },
};

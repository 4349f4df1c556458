import { withRequestLog } from 'emlog/server';
import { expect, test } from 'vitest';
import { gate, recordingLogger, serve, TRACE_ID, TRACEPARENT } from '../../support/request-log.js';

const EVENTS = { headers: { 'content-type': 'text/event-stream' } };
const traced = (init) =>
  new Request('http://localhost/loans?a=1', { headers: { traceparent: TRACEPARENT }, ...init });
const bytes = (text) => new TextEncoder().encode(text);

test("the runtime's other arguments and `this` reach the handler, and its response is passed on as it is", async () => {
  const response = new Response('ok');
  const server = {
    fetch: withRequestLog(recordingLogger().log, function (_request, ...rest) {
      expect([this, ...rest]).toEqual([server, 'env', 'context']);
      return response;
    }),
  };
  expect(await server.fetch(traced(), 'env', 'context')).toBe(response);
});

test('what a handler throws is logged once and thrown again, even through two wrappers', async () => {
  const { log, records } = recordingLogger();
  const error = new Error('no rates');
  const handler = withRequestLog(
    log,
    withRequestLog(log, () => Promise.reject(error)),
  );
  await expect(handler(traced())).rejects.toBe(error);
  expect(records).toMatchObject([
    {
      correlationId: TRACE_ID,
      puisrv002: { url: '/loans?a=1', status: 500 },
      exception: { message: 'no rates' },
    },
  ]);
});

test.each([
  [Response.redirect('http://localhost/login', 303), 303],
  [Object.assign(new Error(), { digest: 'NEXT_REDIRECT;replace;/a;b;307;' }), 307],
  [Object.assign(new Error(), { digest: 'NEXT_HTTP_ERROR_FALLBACK;404' }), 404],
])('an answer that is thrown is not a failure (%#)', async (thrown, status) => {
  const { log, records } = recordingLogger();
  await expect(withRequestLog(log, () => Promise.reject(thrown))(traced())).rejects.toBe(thrown);
  expect(records).toMatchObject([{ puisrv001: { status } }]);
});

test('a redirect and a fetched response get the id although their headers are immutable', async () => {
  const { log } = recordingLogger();
  const redirect = await withRequestLog(log, () => Response.redirect('http://localhost/next', 308))(traced());
  expect(redirect.status).toBe(308);
  expect(Object.fromEntries(redirect.headers)).toMatchObject({
    location: 'http://localhost/next',
    'x-correlation-id': TRACE_ID,
  });

  const upstream = await serve((_req, res) => res.setHeader('set-cookie', ['a=1', 'b=2']).end('upstream'));
  const proxied = await withRequestLog(log, () => fetch(upstream))(traced());
  expect(proxied.headers.get('x-correlation-id')).toBe(TRACE_ID);
  expect(proxied.headers.getSetCookie()).toEqual(['a=1', 'b=2']);
  expect(await proxied.text()).toBe('upstream');
});

test.each([undefined, Response.error()])(
  'an answer that cannot take headers is passed on (%#)',
  async (answer) => {
    const { log, records } = recordingLogger();
    expect(await withRequestLog(log, () => answer)(traced())).toBe(answer);
    expect(records).toHaveLength(1);
  },
);

test("a response that is used again does not show an earlier request's id", async () => {
  const noContent = new Response(null, { status: 204, headers: { 'server-timing': 'cache' } });
  const handler = withRequestLog(recordingLogger().log, () => noContent);
  await handler(new Request('http://localhost/'));
  expect((await handler(traced())).headers.get('server-timing')).toBe(`cache, emlog;desc=${TRACE_ID}`);
});

test('a streamed body arrives piece by piece, is made in the scope, and is logged when it ends', async () => {
  const { log, records } = recordingLogger();
  const more = gate();
  async function* events() {
    yield bytes('first');
    await more.opened;
    log.info('streaming');
  }
  const response = await withRequestLog(
    log,
    () => new Response(ReadableStream.from(events()), EVENTS),
  )(traced());
  const reader = response.body.getReader();
  expect((await reader.read()).value).toEqual(bytes('first'));
  expect(records).toEqual([]);

  more.open();
  expect(await reader.read()).toMatchObject({ done: true });
  expect(records).toMatchObject([
    { correlationId: TRACE_ID },
    { correlationId: TRACE_ID, puisrv001: { status: 200 } },
  ]);
});

test('a streamed body that is cancelled is abandoned, and its source is told', async () => {
  const { log, records } = recordingLogger();
  const cancelled = gate();
  const handler = withRequestLog(
    log,
    () => new Response(new ReadableStream({ cancel: cancelled.open }), EVENTS),
  );
  await (await handler(traced())).body.cancel('gone');
  expect(await cancelled.opened).toBe('gone');
  expect(records).toMatchObject([{ puisrv003: { status: 200 } }]);
});

test('a streamed body that breaks is a failure', async () => {
  const { log, records } = recordingLogger();
  const body = new ReadableStream({ pull: () => Promise.reject(new Error('feed lost')) });
  const response = await withRequestLog(log, () => new Response(body, EVENTS))(traced());
  await expect(response.text()).rejects.toThrow('feed lost');
  expect(records).toMatchObject([{ code: 'puisrv002', exception: { message: 'feed lost' } }]);
});

test.each([
  ['the abort itself is not a failure', (signal) => signal.reason, ['puisrv003']],
  ['another error is still logged', () => new Error('no rates'), ['puisrv003', 'puisrv002']],
])('when a handler throws after the client has left, %s', async (_result, thrown, codes) => {
  const { log, records } = recordingLogger();
  const client = new AbortController();
  const handler = withRequestLog(log, ({ signal }) => {
    client.abort();
    throw thrown(signal);
  });
  await expect(handler(traced({ signal: client.signal }))).rejects.toThrow();
  expect(records.map(({ code }) => code)).toEqual(codes);
});

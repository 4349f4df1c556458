import { expect, test, vi } from 'vitest';
import { createFetchAdapter } from '../../../src/shared/frameworks/fetch-adapter.js';
import { withScope } from '../../../src/shared/server/job-scope.js';
import { capture } from '../../support/capture.js';
import { gate } from '../../support/request-log.js';

function setUp(options) {
  const captured = capture();
  const adapter = createFetchAdapter(captured.log, options, [/^\/_app\//]);
  const start = (path, next, context) => adapter.serve(new Request(`http://app.test${path}`), next, context);
  return {
    ...adapter,
    log: captured.log,
    start,
    captured,
    /** Each record as its code, and its exception's message if it has one. */
    written: () =>
      captured.records.map(({ code, exception }) => `${code} ${exception?.message ?? ''}`.trim()),
    async get(...args) {
      const response = await start(...args);
      await response.text();
      return response;
    },
  };
}

const answer = (status = 200, headers = {}) => new Response('body', { status, headers });
const wrap = (cause) => new Error('wrapper', { cause });

test.each([
  ['the same error', (error) => [error, error, error], 'no rates'],
  ['an error and then its wrapper', (error) => [error, wrap(error), wrap(wrap(error))], 'no rates'],
  ['a wrapper and then its cause', (error) => [wrap(error), error], 'wrapper'],
  ['a string', () => ['no rates', 'no rates'], 'no rates'],
])('hooks that see %s make one record, which is the access record of a 5xx', async (_, seen, message) => {
  const { get, reportError, written } = setUp();
  await get('/', () => {
    for (const error of seen(new Error('no rates'))) reportError(error);
    return answer(500);
  });
  expect(written()).toEqual([`puisrv002 ${message}`]);
});

test('an error that a hook saw and the framework threw is logged once, and another beside it too', async () => {
  const { get, reportError, written } = setUp();
  const error = new Error('no rates');
  const failing = get('/', () => {
    reportError(error);
    reportError(new Error('no credit'));
    throw wrap(error);
  });
  await expect(failing).rejects.toThrow('wrapper');
  expect(written()).toEqual(['puisrv006 no credit', 'puisrv002 no rates']);
});

test.each(['before', 'after'])(
  "an error that the app's own hook logs %s ours is not repeated",
  async (when) => {
    const { get, log, reportError, written } = setUp();
    const error = new Error('no rates');
    await get('/', () => {
      const hooks = [() => log.error(error), () => reportError(error)];
      for (const hook of when === 'before' ? hooks : hooks.reverse()) hook();
      return answer(500);
    });
    expect(written()).toEqual(['puilog001 no rates', 'puisrv002']);
  },
);

test('one error object that fails two requests is logged for each', async () => {
  const { get, reportError, written } = setUp();
  const cached = new Error('no rates');
  for (const path of ['/a', '/b']) await get(path, () => (reportError(cached), answer(500)));
  expect(written()).toEqual(['puisrv002 no rates', 'puisrv002 no rates']);
});

test('an error in mid-stream is logged at once, and not again when the body fails with it', async () => {
  const { start, reportError, written } = setUp();
  const { open, opened } = gate();
  const error = new Error('no rates');
  async function* render() {
    await opened;
    reportError(error);
    expect(written()).toEqual(['puisrv006 no rates']);
    yield new Uint8Array(1);
    throw error;
  }
  const response = await start('/', () => new Response(ReadableStream.from(render())));
  open();
  await expect(response.text()).rejects.toBe(error);
  expect(written()).toEqual(['puisrv006 no rates', 'puisrv002']);
});

test('a hook that runs after the response, outside its context, logs under its id with no second access record', async () => {
  const { serve, reportError, captured, written } = setUp();
  const request = new Request('http://app.test/');
  const response = await serve(request, () => new Response(null, { status: 204 }));
  const error = new Error('too late');
  reportError(error, { request });
  reportError(error, { request });
  expect(written()).toEqual(['puisrv001', 'puisrv006 too late']);
  expect(captured.records[1].correlationId).toBe(response.headers.get('x-correlation-id'));
});

test("redirects and deliberate 4xx are not errors, but an HTTP client's 404 is", async () => {
  const { get, reportError, written } = setUp();
  await get('/', () => {
    reportError(new Error('Not found'), { status: 404 });
    reportError(Response.redirect('http://app.test/in'));
    reportError(Object.assign(new Error('NEXT_REDIRECT'), { digest: 'NEXT_REDIRECT;replace;/in;307;' }));
    reportError(Object.assign(new Error('upstream'), { status: 404 }));
    return answer(500);
  });
  expect(written()).toEqual(['puisrv002 upstream']);
});

test('an in-process call shares the scope, keeps the outer route and has no access record', async () => {
  const { get, log, captured } = setUp();
  async function page() {
    log.setUser('u-17');
    await get('/api/rates', () => (log.info('rates read'), answer()), { route: '/api/rates' });
    return answer();
  }
  await get('/loans/7', page, { route: '/loans/[id]' });
  const { correlationId } = captured.records[0];
  expect(captured.records).toMatchObject([
    { message: 'rates read', userId: 'u-17' },
    { correlationId, userId: 'u-17', puisrv001: { url: '/loans/7', route: '/loans/[id]' } },
  ]);
});

test('static files are silent unless they fail, and a route that ends like one is not', async () => {
  const { get, captured } = setUp();
  await get('/_app/version', () => answer());
  await get('/favicon.ico?v=2', () => answer(404));
  await get('/_app/broken', () => answer(500));
  await get('/charts/7.png', () => answer(), { route: '/charts/[id].png' });
  expect(captured.records.map((record) => record[record.code].url)).toEqual([
    '/_app/broken',
    '/charts/7.png',
  ]);
});

test('a response says that its request logged an error, also in a nested scope, and exposes that through CORS', async () => {
  const { get, log } = setUp();
  const cors = { 'access-control-allow-origin': '*', 'access-control-expose-headers': 'ETag' };
  const fine = await get('/', () => (log.warn('slow'), answer(200, cors)));
  const failed = await get(
    '/',
    () => (withScope(log, {}, () => log.error('not indexed')), answer(200, cors)),
  );
  expect(fine.headers.has('x-emlog-error')).toBe(false);
  expect(Object.fromEntries(failed.headers)).toMatchObject({
    'x-emlog-error': '1',
    'access-control-expose-headers': 'ETag, x-emlog-error',
  });
});

test('waitUntil is handed a flush that follows the access record', async () => {
  const events = [];
  const { log } = capture({
    transports: [{ write: () => events.push('write'), flush: () => events.push('flush') }],
  });
  const waits = [];
  const response = await createFetchAdapter(log).serve(new Request('http://app.test/'), () => answer(), {
    waitUntil: (work) => waits.push(work),
  });
  expect(waits).toHaveLength(1);
  await Promise.all([response.text(), ...waits]);
  expect(events).toEqual(['write', 'flush']);
});

test('a wrong option is refused by its name', () => {
  expect(() => setUp({ collector: '/logs' })).toThrow('collector must be what createCollector gives');
  expect(() => setUp({ quite: [] })).toThrow('quite');
});

test('a collector that is given as a function is made at the first request, and once', async () => {
  const create = vi.fn(() => ({ handles: () => true, fetch: async () => answer(202) }));
  const { get } = setUp({ collector: create });
  expect(create).not.toHaveBeenCalled();
  expect([(await get('/logs')).status, (await get('/logs')).status]).toEqual([202, 202]);
  expect(create).toHaveBeenCalledOnce();
});

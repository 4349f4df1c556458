import axios from 'axios';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer, get } from 'node:http';
import { Socket } from 'node:net';
import { runInNewContext } from 'node:vm';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { exceptionOf, written } from '../../support/capture.js';

test('an error is serialized at any key or depth, and from another realm', () => {
  const error = Object.assign(new TypeError('bad'), { status: 400 });
  const expected = { name: 'TypeError', message: 'bad', stack: error.stack, status: 400 };
  expect(written({ a: [{ b: new Map([['c', error]]) }] })).toEqual({ a: [{ b: { c: expected } }] });
  expect(written(runInNewContext('new RangeError("far")'))).toMatchObject({
    name: 'RangeError',
    message: 'far',
  });
});

test('a subclass that sets no name is known by its class', () => {
  expect(exceptionOf(new (class LoanRefused extends Error {})('no')).name).toBe('LoanRefused');
});

test.each([
  [
    'an error with fields',
    Object.assign(new Error('inner'), { id: 1 }),
    { message: 'inner', id: 1, stack: expect.any(String) },
  ],
  ['a primitive', 0, 0],
  ['an object', { status: 503 }, { status: 503 }],
  ['a method', () => new Error('inner'), { message: 'inner' }],
])('a cause may be %s', (_, cause, expected) => {
  expect(exceptionOf(new Error('outer', { cause }))).toMatchObject({ message: 'outer', cause: expected });
});

test('a cycle of causes is marked', () => {
  const first = new Error('first');
  first.cause = new Error('second', { cause: first });
  expect(exceptionOf(first).cause).toMatchObject({ message: 'second', cause: '[Circular]' });
});

test('built-in errors keep what their own keys hide', async () => {
  const aggregate = await Promise.any([Promise.reject(new Error('a')), Promise.reject('b')]).catch(
    (error) => error,
  );
  expect(exceptionOf(aggregate)).toMatchObject({ name: 'AggregateError', errors: [{ message: 'a' }, 'b'] });
  expect(exceptionOf(new DOMException('stop', 'AbortError'))).toMatchObject({ name: 'AbortError', code: 20 });
  expect(exceptionOf(await readFile('/no/such/file').catch((error) => error))).toMatchObject({
    code: 'ENOENT',
    errno: -2,
    syscall: 'open',
  });
});

test.each([
  ['a string', 'timeout', { message: 'timeout', thrown: 'string' }],
  ['null', null, { message: 'null', thrown: 'null' }],
  [
    'an object',
    { status: 7, token: 'x' },
    { message: '{"status":7,"token":"[Redacted]"}', thrown: 'Object' },
  ],
  ['an Event', new Event('abort'), { message: '{"type":"abort"}', thrown: 'Event' }],
  [
    'a Response',
    new Response('', { status: 502 }),
    { message: expect.stringContaining('502'), thrown: 'Response' },
  ],
])('%s that is thrown gives an exception that says what it was', (_, thrown, expected) => {
  expect(exceptionOf(thrown)).toEqual({ name: 'NonError', ...expected });
});

test('an error that has been through JSON is still an error', () => {
  const revived = { name: 'QuotaError', message: 'full', stack: 'at x', used: 5 };
  expect(exceptionOf(revived)).toEqual(revived);
});

test('an error keeps its plain data, and only names the instances that it holds', () => {
  class Pool {
    options = { host: 'db' };
  }
  class Entity {
    toJSON = () => ({ salary: 1 });
  }
  const held = {
    query: { id: 1 },
    at: new Date(0),
    pool: new Pool(),
    socket: new Socket(),
    rows: [new Entity()],
  };
  expect(exceptionOf(Object.assign(new Error('db'), held))).toMatchObject({
    query: { id: 1 },
    at: '1970-01-01T00:00:00.000Z',
    pool: '[Pool]',
    socket: '[Socket]',
    rows: ['[Entity]'],
  });
});

test('an error can offer its own details', () => {
  const error = Object.assign(new Error('no', { cause: 1 }), {
    bulk: 1,
    logDetails: () => ({ rule: 'ltv' }),
  });
  expect(exceptionOf(error)).toEqual({
    name: 'Error',
    message: 'no',
    stack: error.stack,
    rule: 'ltv',
    cause: 1,
  });
});

test('an error whose parts are not text, or throw, is still an error', () => {
  const error = Object.defineProperties(new Error(), {
    name: { value: 5 },
    stack: { get: () => JSON.parse('{') },
  });
  error.message = { error };
  expect(exceptionOf(error)).toMatchObject({ name: '5', stack: expect.stringContaining('[Threw') });
});

describe('over real HTTP', () => {
  const server = createServer((request, response) => {
    response.writeHead(502, { 'content-type': 'application/json', 'set-cookie': 'sid=SECRET' });
    response.end(JSON.stringify({ reason: 'upstream', token: 'SECRET', padding: 'x'.repeat(5000) }));
  });
  let origin;
  beforeAll(async () => {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    origin = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => server.close());

  test.each(['json', 'text'])(
    'an axios error (%s) gives the call and a short body, and no credentials',
    async (responseType) => {
      const client = axios.create({
        baseURL: `${origin}/api/`,
        proxy: false,
        headers: { 'X-Own': 'SECRET' },
        responseType,
      });
      const error = await client.post('/loans?api_key=SECRET', { note: 'SECRET' }).catch((thrown) => thrown);

      for (const exception of [exceptionOf(error), written(error)]) {
        expect(exception).toMatchObject({ name: 'AxiosError', method: 'POST', status: 502 });
        expect(exception.url).toBe(`${origin}/api/loans?api_key=[Redacted]`);
        expect(exception.body).toMatch(/^{"reason":"upstream".{0,500}…\[cut]$/);
        expect(JSON.stringify(exception)).not.toMatch(/SECRET|"config"|"request"|socket/);
      }
    },
  );

  test('requests and responses are summarised, with headers from an allow-list', async () => {
    const headers = { cookie: 'SECRET', 'x-own': 'SECRET', accept: 'text/plain' };
    const outgoing = get(`${origin}/loans?token=SECRET`, { headers });
    const [[request, response], [incoming]] = await Promise.all([
      once(server, 'request'),
      once(outgoing, 'response'),
    ]);
    incoming.resume();
    const fetched = await fetch(origin);
    await fetched.text();

    const all = written({
      request,
      response,
      outgoing,
      incoming,
      fetched,
      web: new Request(origin, { headers }),
    });
    const asked = { method: 'GET', url: '/loans?token=[Redacted]', headers: { accept: 'text/plain' } };
    const answered = { status: 502, headers: { 'content-type': 'application/json' } };
    expect(all).toMatchObject({ request: asked, outgoing: asked, incoming: answered, fetched: answered });
    expect(all).toMatchObject({ response: { status: 502 }, web: { method: 'GET', url: `${origin}/` } });
    expect(JSON.stringify(all)).not.toContain('SECRET');
  });
});

test('a list of errors keeps each of them', () => {
  const exception = exceptionOf([new TypeError('a'), new RangeError('b')]);
  expect(exception.message).toBe('["TypeError: a","RangeError: b"]');
  expect(exception.errors).toMatchObject([{ name: 'TypeError' }, { stack: expect.stringContaining('b') }]);
});

test('a status on the prototype is kept', () => {
  class NotFound extends Error {
    get status() {
      return 404;
    }
  }
  expect(exceptionOf(new NotFound()).status).toBe(404);
});

test('an error that is held under two keys is written once', () => {
  const inner = new Error('inner');
  const exception = exceptionOf(Object.assign(new Error('outer'), { wrapped: inner, cause: () => inner }));
  expect(Object.keys(exception)).toEqual(['name', 'message', 'stack', 'cause']);
});

test('a small instance in an error keeps its primitive fields', () => {
  class Item {
    path = 'email';
    row = { salary: 1 };
  }
  expect(exceptionOf(new AggregateError([new Item()])).errors).toEqual([{ path: 'email' }]);
});

test("an error's toJSON may hide and change its fields, but not add any", () => {
  const error = Object.assign(new Error('no', { cause: 1 }), {
    email: 'ann@shop.example',
    phone: '555-0100',
    toJSON: () => ({ phone: '555-…', client: { pool: 1 } }),
  });
  expect(exceptionOf(error)).toEqual({
    name: 'Error',
    message: 'no',
    stack: error.stack,
    phone: '555-…',
    cause: 1,
  });
});

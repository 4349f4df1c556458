import Ajv from 'ajv';
import addFormats from 'ajv-formats';
import { createCollector } from 'emlog/collector';
import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../../../src/node/collector/routes/app.js';
import { clientOf, NOON, record, scratchFolder, TOKEN } from '../../../support/collector.js';

const readSchema = (name) =>
  JSON.parse(readFileSync(new URL(`../../../../schema/${name}`, import.meta.url), 'utf8'));
const openapi = readSchema('openapi.json');
const follow = (item) =>
  item.$ref
    ? item.$ref
        .split('/')
        .slice(1)
        .reduce((at, key) => at[key], openapi)
    : item;
const operations = Object.entries(openapi.paths).flatMap(([path, methods]) =>
  Object.entries(methods).map(([method, operation]) => ({
    ...operation,
    path,
    route: path.slice('/v1/'.length),
    method: method.toUpperCase(),
    parameters: (operation.parameters ?? []).map(follow).filter((parameter) => parameter.in === 'query'),
  })),
);
const guarded = operations.filter(({ security }) => !security);

function mount(options = {}) {
  const collector = createCollector({ store: `sqlite:${scratchFolder()}/logs.db`, token: TOKEN, ...options });
  onTestFinished(collector.close);
  return { ...collector, ...clientOf(collector) };
}

test('the OpenAPI file lists exactly the routes that are served', () => {
  const { routes } = createApp({ options: { token: TOKEN } }, {});
  const names = (list) =>
    new Set(list.map(({ method, path }) => `${method} ${path.replace(/:(\w+)/, '{$1}')}`));
  const served = routes.filter(({ method, path }) => method !== 'OPTIONS' && !path.startsWith('/v1/viewer'));
  expect(names(served)).toEqual(names(operations));
});

test('the OpenAPI file lists exactly the parameters that are read, with their bounds', async () => {
  const { ask } = mount();
  for (const { route, method, parameters } of guarded.filter(({ parameters }) => parameters.length)) {
    const errorFor = async (query) => (await (await ask(route, query, method)).json()).error;
    const [, known] = (await errorFor({ typo: 1 })).split('typo is not a parameter here; these are: ');
    expect(known.split(', ').sort()).toEqual(parameters.map(({ name }) => name).sort());
    for (const { name, schema } of parameters.filter(({ schema }) => schema.maximum || schema.enum))
      expect(await errorFor({ [name]: '-1' })).toBe(
        `${name} must be ${schema.enum?.join(' or ') ?? `a whole number from ${schema.minimum} to ${schema.maximum}`}`,
      );
  }
});

test('every answer fits the OpenAPI file', async () => {
  const ajv = addFormats(new Ajv({ strict: false })).addSchema(
    readSchema('emlog-1.0.schema.json'),
    'emlog-1.0.schema.json',
  );
  const { ask, post, get, request } = mount();
  const cursor = (await get('tail')).next;
  await post([record({ severity: 'error' })]);
  const [{ fingerprint }] = (await get('groups')).groups;
  for (const { path, method, responses, ...operation } of operations) {
    const route = operation.route.replace('{fingerprint}', fingerprint);
    const answers = [
      await post([record({ severity: 'error', userId: 'u' }), 'bad'], { query: '?sentAt=1' }),
      await ask(route, { tail: { cursor }, records: { userId: 'u' } }[route], method),
      await ask(route, { typo: 1 }, method),
      await request(path, { method }),
    ];
    for (const response of route === 'emlog' ? answers : answers.slice(1)) {
      const type = response.headers.get('content-type').split(';')[0];
      const { schema } = follow(responses[response.status]).content[type];
      const body = await (type === 'application/json' ? response.json() : response.text());
      ajv.validate({ ...schema, components: openapi.components }, body);
      expect(ajv.errors, `${method} ${path}`).toBeNull();
    }
  }
});

test('every route but ingest and health needs the token', async () => {
  const { request } = mount();
  for (const { path, method } of guarded)
    for (const authorization of ['', 'Bearer ', `Bearer ${TOKEN}x`, TOKEN])
      expect((await request(path, { method, headers: { authorization } })).status, path).toBe(401);
});

test('a read token reads every route, and gets 403 from every one that erases or changes', async () => {
  const { request } = mount({ readToken: 'reader' });
  for (const { path, method, responses } of guarded) {
    const { status } = await request(path, { method, headers: { authorization: 'Bearer reader' } });
    if (method === 'GET') expect([401, 403], path).not.toContain(status);
    else expect([status, 403 in responses], path).toEqual([403, true]);
  }
});

test('a bad parameter is refused by name', async () => {
  const { ask } = mount();
  const queries = ['from=yesterday', 'to=2025-02-30', 'severity=fatal', 'correlationId=12', 'limit=1.5'];
  for (const query of [...queries, 'cursor=abc', 'userId=a&userId=b', `text=${'x'.repeat(1001)}`]) {
    const response = await ask('records', query);
    expect([response.status, (await response.json()).error.split(' ')[0]]).toEqual([
      400,
      query.split('=')[0],
    ]);
  }
  expect((await ask('records', { userId: '' }, 'DELETE')).status).toBe(400);
});

test('times and correlation ids are taken as people write them', async () => {
  const { send, find } = mount();
  const [old, fresh] = [record(), record({ time: new Date().toISOString() })];
  await send([record({ time: -86_400_000, correlationId: 'b'.repeat(32) }), old, fresh]);
  for (const from of [
    NOON,
    '2025-03-01',
    '2025-03-01T12:00',
    '2025-03-01T13:00:00+01:00',
    '2025-03-01T13:00 01:00',
  ])
    expect(await find({ from }), String(from)).toEqual([old, fresh]);
  expect(await find({ from: '15m', text: '' })).toEqual([fresh]);
  expect(await find({ correlationId: 'AAAAAAAA-AAAA-AAAA-AAAA-AAAAAAAAAAAA' })).toEqual([old, fresh]);
});

test('a search gives long numbers with every digit', async () => {
  const { send, ask } = mount();
  const line = JSON.stringify(record({ locpip001: { n: 0 } })).replace('"n":0', '"n":12345678901234567890');
  await send([line]);
  expect(await (await ask('records')).text()).toContain(line);
});

test('a tail waits for a record, and ends when the collector closes', async () => {
  const { send, get, close } = mount();
  const waiting = get('tail', { cursor: (await get('tail')).next, wait: 60 });
  const sent = record();
  await send([sent]);
  const { records, next } = await waiting;
  expect(records).toMatchObject([{ record: sent }]);
  const idle = get('tail', { cursor: next, wait: 60 });
  await close();
  expect(await idle).toEqual({ records: [], next });
});

test("the catalog holds emlog's own types and the app's", async () => {
  const type = { name: 'approved', code: 'locpip001', severity: 'info', description: 'A loan went through.' };
  const { types } = await mount({ catalogs: [{ emlogCatalog: 1, types: [type] }] }).get('catalog');
  expect(types).toEqual(expect.arrayContaining([type, expect.objectContaining({ code: 'puilog001' })]));
});

test('metrics count records by outcome and batches by status', async () => {
  const { send, post, ask } = mount({ limits: { bodyBytes: 2000 } });
  const twice = record();
  await send([twice, twice, record(), 'bad']);
  await post('x'.repeat(2001));
  expect((await (await ask('metrics')).text()).split('\n')).toEqual(
    expect.arrayContaining([
      '# TYPE emlog_records_total counter',
      'emlog_records_total{outcome="accepted"} 2',
      'emlog_records_total{outcome="duplicate"} 1',
      'emlog_records_total{outcome="rejected"} 1',
      'emlog_ingest_requests_total{status="200"} 1',
      'emlog_ingest_requests_total{status="413"} 1',
    ]),
  );
});

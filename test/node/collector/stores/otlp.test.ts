import { createCollector, openStore } from 'emlog/collector';
import { buffer } from 'node:stream/consumers';
import { gunzipSync } from 'node:zlib';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import {
  clientOf,
  listen,
  manyRecords,
  record,
  runCollect,
  startCollect,
  TOKEN,
} from '../../../support/collector.js';

afterEach(() => void vi.unstubAllEnvs());

/** A backend that gives the `answers`, each `[status, body, headers]`, and then succeeds. */
async function startBackend(...answers) {
  const requests = [];
  const url = await listen(async (request, response) => {
    const { resourceLogs } = JSON.parse(gunzipSync(await buffer(request)));
    const records = resourceLogs.flatMap(({ scopeLogs }) => scopeLogs.flatMap((scope) => scope.logRecords));
    requests.push({ path: request.url, headers: request.headers, records });
    const [status, body = {}, headers] = answers.shift() ?? [200];
    if (!status) return request.socket.destroy();
    response.writeHead(status, headers).end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  return { url, requests };
}

function mount(url) {
  const collector = createCollector({ store: `otlp:${url}`, token: TOKEN });
  onTestFinished(collector.close);
  return { collector, ...clientOf(collector) };
}

test('forwards records as OTLP, with the headers of the environment', async () => {
  vi.stubEnv('OTEL_EXPORTER_OTLP_HEADERS', 'api-key=a%2Cb==, Authorization = Bearer%20t,');
  const { url, requests } = await startBackend();
  const sent = [record({ message: 'cut \ud83d \\ud83d 😀' }), 'not JSON'];
  expect(await mount(url).send(sent)).toMatchObject({ accepted: 1, rejected: [{ line: 2 }] });
  expect(requests).toMatchObject([
    {
      path: '/v1/logs',
      headers: { 'content-type': 'application/json', 'api-key': 'a,b==', authorization: 'Bearer t' },
      records: [{ traceId: 'a'.repeat(32), body: { stringValue: 'cut \ufffd \\ud83d 😀' } }],
    },
  ]);
});

test.each(['/otlp', '/otlp/', '/otlp/v1/logs'])(
  'finds the route from %s, and sends its password',
  async (path) => {
    const { url, requests } = await startBackend();
    await mount(url.replace('//', '//ann:p%40ss@') + path).send([record()]);
    expect(requests).toMatchObject([
      { path: '/otlp/v1/logs', headers: { authorization: `Basic ${btoa('ann:p@ss')}` } },
    ]);
  },
);

test('forwards a record of a leap second', async () => {
  const { url, requests } = await startBackend();
  await mount(url).send([record({ time: '2016-12-31T23:59:60.500Z' })]);
  expect(requests[0].records).toMatchObject([{ timeUnixNano: '1483228799999000000' }]);
});

test('forwards a resend once, and never an empty request for it', async () => {
  const { url, requests } = await startBackend();
  const { send } = mount(url);
  const batch = manyRecords(2);
  expect(await send([...batch, batch[0]])).toMatchObject({ accepted: 2, duplicates: 1 });
  expect(await send(batch)).toMatchObject({ accepted: 0, duplicates: 2 });
  expect(requests.map(({ records }) => records.length)).toEqual([2]);
});

test.each([
  [401],
  [403],
  [404],
  [429],
  [502],
  [503],
  [504],
  [0],
  [302, '', { location: '/login' }],
  [200, '<html>'],
])('after %s the sender is told to try again, and that is forwarded', async (...answer) => {
  const { url, requests } = await startBackend(answer);
  const { post, send } = mount(url);
  const batch = [record()];
  expect((await post(batch)).status).toBe(503);
  expect(await send(batch)).toMatchObject({ accepted: 1 });
  expect(requests).toHaveLength(2);
});

test.each(['300', new Date(Date.now() + 500_000).toUTCString()])(
  'leaves the backend alone for its Retry-After, and passes that on (form %#)',
  async (wait) => {
    const { url, requests } = await startBackend([429, {}, { 'retry-after': wait }]);
    const { post } = mount(url);
    for (const item of manyRecords(2)) {
      const { status, headers } = await post([item]);
      expect(status).toBe(503);
      expect(Number(headers.get('retry-after'))).toSatisfy((seconds) => seconds > 200 && seconds <= 500);
    }
    expect(requests).toHaveLength(1);
  },
);

test.each([
  [400, 400],
  [500, 400],
  [413, 413],
])('the permanent refusal %i reaches the sender as %i', async (status, expected) => {
  const { url } = await startBackend([status, { message: 'for the operator' }]);
  const response = await mount(url).post([record()]);
  expect(response.status).toBe(expected);
  expect(await response.json()).toEqual({ error: `the OTLP backend answered with status ${status}` });
});

test('a partial success is neither acknowledged nor retried, and the operator is told why', async () => {
  const partly = (rejectedLogRecords, errorMessage) => [
    200,
    { partialSuccess: { rejectedLogRecords, errorMessage } },
  ];
  const { url } = await startBackend([200], partly('2', 'too \x1b old'), partly(0, 'slow down'));
  const { post, send, ask, output } = await startCollect(['--store', `otlp:${url}`]);
  const response = await post(manyRecords(5));
  expect(response.status).toBe(400);
  expect(await response.json()).toEqual({ error: 'the OTLP backend rejected 2 of 5 records' });
  expect(await send(manyRecords(5))).toMatchObject({ accepted: 5 });
  await expect.poll(() => output.stderr).toMatch(/rejected 2 of 5 records: "too \\u001b old"\n.*slow down/);
  expect(await (await ask('metrics')).text()).toMatch(/ingest_requests_total\{\w+="400"\} 1/);
});

test('a wrong key stops the collector at its start, and is not printed', async () => {
  const { url } = await startBackend([401, { message: 'unknown key' }]);
  const { exited, output } = runCollect(['--store', `otlp:${url.replace('//', '//ann:secret@')}`]);
  expect(await exited).toBe(2);
  expect(output.stderr).toMatch(/^.*status 401: "unknown key"\n$/);
  expect(output.stderr).not.toContain('secret');
});

test.each(['secret', 'key=secret%', 'key=se%0Acret'])(
  'refuses the headers %s by name alone',
  async (headers) => {
    vi.stubEnv('OTEL_EXPORTER_OTLP_HEADERS', headers);
    const { url } = await startBackend();
    expect(() => openStore(`otlp:${url}`)).toThrow(/^emlog: OTEL_EXPORTER_OTLP_HEADERS must be (?!.*cret)/);
  },
);

test('cannot be searched, and acknowledges nothing once it is closed', async () => {
  const { collector, ask, post } = mount((await startBackend()).url);
  expect((await ask('records')).status).toBe(501);
  await collector.close();
  expect((await post([record()])).status).toBe(503);
});

// The policy that browsers and servers share, through the edge build, on a fake clock.
import fc from 'fast-check';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { createLogger } from '../../../src/shared/entries/edge.js';
import { APP, parseRecords } from '../../support/records.js';

const MINUTE_MS = 60_000;

beforeEach(() => {
  vi.useFakeTimers();
  vi.spyOn(console, 'warn').mockImplementation(() => {});
});
afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

const status =
  (code, headers = {}, body = '') =>
  () =>
    new Response(body, { status: code, headers });
const silence = () => Promise.reject(new TypeError('fetch failed'));

function setUp(options = {}, ...otherTransports) {
  const network = { answer: status(200), requests: [], delayMs: () => 10 };
  vi.stubGlobal('fetch', async (_url, { body }) => {
    const records = parseRecords(body);
    network.requests.push({ at: Date.now(), records, bytes: body.length });
    await new Promise((resolve) => setTimeout(resolve, network.delayMs(body.length)));
    return network.answer(records);
  });
  const collector = { serverUrl: 'http://127.0.0.1/v1/emlog', ...options };
  const log = createLogger({
    ...APP,
    collector,
    transports: (defaults) => [...defaults.slice(1), ...otherTransports],
  });
  return { log, network };
}

const gaps = ({ requests }) => requests.slice(1).map(({ at }, index) => at - requests[index].at);

async function flushed(log, timeoutMs = 5000) {
  const result = log.flush(timeoutMs);
  await vi.advanceTimersByTimeAsync(timeoutMs);
  return result;
}

test('a steady trickle is sent about once a second', async () => {
  const { log, network } = setUp();
  for (let turn = 0; turn < 1000; turn++) {
    log.info('tick');
    await vi.advanceTimersByTimeAsync(5);
  }
  expect(network.requests.length).toBeGreaterThanOrEqual(4);
  expect(network.requests.length).toBeLessThanOrEqual(6);
});

test.each([
  ['a 3G link', 50, 240_000],
  ['a quick link', 5000, 1_000_000],
])('a backlog goes up %s in requests that it carries in time', async (_name, bytesPerMs, largest) => {
  const { log, network } = setUp();
  network.delayMs = (bytes) => bytes / bytesPerMs;
  for (let turn = 0; turn < 500; turn++) log.info('x '.repeat(2000));
  expect(await flushed(log, MINUTE_MS)).toBe(true);
  const sizes = network.requests.map(({ bytes }) => bytes);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(largest);
  expect(Math.max(...sizes)).toBeGreaterThan(largest * 0.95);
});

test('the backoff grows, is jittered, and is capped at 15 s', async () => {
  const { log, network } = setUp();
  network.answer = silence;
  log.info('waiting');
  await vi.advanceTimersByTimeAsync(10 * MINUTE_MS);
  const [first, , , fourth, ...capped] = gaps(network);
  expect(first).toBeLessThanOrEqual(1010);
  expect(fourth).toBeGreaterThanOrEqual(4000);
  expect(Math.min(...capped)).toBeGreaterThanOrEqual(7500);
  expect(Math.max(...capped)).toBeLessThanOrEqual(15_010);
  expect(new Set(capped).size).toBeGreaterThan(10);
});

test('more records do not cut a backoff short, and a flush does', async () => {
  const { log, network } = setUp();
  network.answer = status(503);
  log.info('first');
  await flushed(log, 20);
  for (let turn = 0; turn < 1000; turn++) log.info('more');
  expect(network.requests).toHaveLength(1);
  network.answer = status(200);
  expect(await flushed(log, 400)).toBe(true);
});

test.each([
  ['120', 120_000],
  ['Mon, 01 Jan 2001 00:02:00 GMT', 120_000],
  ['999999999', 600_000],
  ['Sun, 31 Dec 2000 00:00:00 GMT', 0],
  ['soon', 0],
  ['-5', 0],
])('Retry-After: %s means a wait of %d ms, plus the backoff', async (value, waitMs) => {
  vi.setSystemTime('2001-01-01T00:00:00Z');
  const { log, network } = setUp();
  network.answer = status(429, { 'retry-after': value });
  log.info('patient');
  await flushed(log, waitMs + 2000);
  expect(gaps(network)[0]).toBeGreaterThan(waitMs);
  expect(gaps(network)[0]).toBeLessThanOrEqual(waitMs + 1010);
});

test.each([
  ['an empty 202', status(202), { delivered: 1 }],
  ['OK as HTML, as Express sends it', status(200, { 'content-type': 'text/html' }, 'OK'), { delivered: 1 }],
  ["another tool's JSON", status(200, {}, '{"rejected":"none"}'), { delivered: 1 }],
  ['a web page', status(200, {}, '\n<!DOCTYPE html><html>'), { queued: 1 }],
  ['a redirect', status(302), { queued: 1 }],
  ['401', status(401), { queued: 1 }],
  ['400', status(400), { dropped: { rejected: 1 } }],
  ['422', status(422), { dropped: { rejected: 1 } }],
])('%s is taken for what it is', async (_name, answer, expected) => {
  const { log, network } = setUp();
  network.answer = answer;
  log.info('one');
  expect(await flushed(log, 100)).toBe('delivered' in expected);
  expect(log.stats()).toMatchObject(expected);
});

test.each([
  ['throws', () => JSON.parse('')],
  ['rejects', () => Promise.reject(new Error('signed out'))],
  ['never settles', () => new Promise(() => {})],
])('records wait while the headers function %s, and go once it works', async (_name, broken) => {
  const headers = vi.fn().mockImplementationOnce(broken).mockReturnValue({ authorization: 'Bearer new' });
  const { log, network } = setUp({ headers });
  log.info('patient');
  expect(await flushed(log, 15_000)).toBe(true);
  expect([headers.mock.calls.length, network.requests.length]).toEqual([2, 1]);
});

test('a flush waits for what came before it, however much is logged after', async () => {
  const { log } = setUp();
  const trickle = setInterval(() => log.info('tick'), 2);
  log.info('before');
  expect(await flushed(log, 100)).toBe(true);
  clearInterval(trickle);
});

test('an outage that sheds records yields one report, once it is over', async () => {
  const { log, network } = setUp({ maxBytes: 10_000 });
  network.answer = status(503);
  log.error('kept');
  for (let turn = 0; turn < 300; turn++) {
    log.info(`step ${turn}`);
    await vi.advanceTimersByTimeAsync(1000);
  }
  const { logged, queued } = log.stats();
  expect(logged).toBe(301);

  network.answer = status(200);
  network.requests.length = 0;
  await vi.advanceTimersByTimeAsync(MINUTE_MS);
  const records = network.requests.flatMap((request) => request.records);
  expect(records[0].message).toBe('kept');
  expect(records.at(-2).message).toBe('step 299');
  expect(records.at(-1).puilog002).toEqual({ count: 301 - queued, reasons: { overflow: 301 - queued } });
});

test('a report that is refused is not reported in turn', async () => {
  const { log, network } = setUp();
  network.answer = status(400);
  log.info('refused');
  await vi.advanceTimersByTimeAsync(MINUTE_MS);
  expect(network.requests.map(({ records }) => records[0].code)).toEqual(['puilog001', 'puilog002']);
  expect(log.stats().dropped).toEqual({ rejected: 1, report: 1 });
  expect(vi.getTimerCount()).toBe(0);
});

test('a refusal is reported even when a report is the last in the queue', async () => {
  const { log, network } = setUp();
  network.answer = status(200, {}, '{"rejected":[{"line":2,"reason":"bad"}]}');
  log.info('refused');
  await flushed(log, 5);
  log.error('refused beside the first report');
  await vi.advanceTimersByTimeAsync(MINUTE_MS);
  expect(log.stats().dropped).toEqual({ rejected: 2, report: 1 });
  expect(network.requests.at(-1).records).toMatchObject([{ puilog002: { count: 1 } }]);
});

test("another transport's failures are not reported, since the collector has those records", async () => {
  const { log, network } = setUp({}, { write: () => Promise.reject(new Error('disk full')) });
  log.info('one');
  await vi.advanceTimersByTimeAsync(MINUTE_MS);
  expect(network.requests.flatMap(({ records }) => records)).toMatchObject([{ message: 'one' }]);
  expect(log.stats().dropped).toEqual({ transport: 1 });
});

test('a record that has waited too long is dropped as expired', async () => {
  const { log, network } = setUp({ maxAgeMs: MINUTE_MS });
  network.answer = silence;
  log.error('stale');
  await vi.advanceTimersByTimeAsync(1.5 * MINUTE_MS);
  expect(log.stats()).toMatchObject({ dropped: { expired: 1 } });
});

const ANSWERS = [
  status(200),
  status(200, {}, '{"rejected":[{"line":1,"reason":"bad"}]}'),
  status(400),
  status(503, { 'retry-after': '3' }),
  silence,
  (records) => status(records.length > 3 ? 413 : 200)(),
];

test('logged = delivered + queued + dropped at every step, and the queue empties in the end', async () => {
  const step = fc.oneof(
    fc.record({ severity: fc.constantFrom('info', 'warn', 'error'), count: fc.nat(40) }),
    fc.record({ answer: fc.constantFrom(...ANSWERS) }),
    fc.record({ waitMs: fc.nat(20_000) }),
    fc.record({ flushMs: fc.nat(30) }),
  );
  const property = fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
    const { log, network } = setUp({ maxBytes: 12_000, maxAgeMs: 30_000 });
    for (const { severity, count = 0, answer, waitMs = 0, flushMs } of steps) {
      for (let index = 0; index < count; index++) log[severity]('step');
      if (answer) network.answer = answer;
      if (flushMs !== undefined) await flushed(log, flushMs);
      await vi.advanceTimersByTimeAsync(waitMs);
      const { logged, delivered, queued, dropped } = log.stats();
      expect(Object.values(dropped).reduce((sum, each) => sum + each, delivered + queued)).toBe(logged);
    }
    network.answer = status(200);
    await vi.advanceTimersByTimeAsync(MINUTE_MS);
    expect([log.stats().queued, vi.getTimerCount()]).toEqual([0, 0]);
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test.each([
  [{ serverURL: 'x' }, 'collector.serverURL must be a known option'],
  [{ serverUrl: '/v1/emlog' }, 'collector.serverUrl must be an http(s) URL'],
  [{ serverUrl: 'localhost:4318' }, 'collector.serverUrl must be an http(s) URL'],
  [{ url: 'https://user:secret@logs.test/' }, 'collector.url must be an http(s) URL with no credentials'],
  [{ contentType: 'json' }, 'collector.contentType must be a media type'],
  [{ headers: { authorization: undefined } }, 'collector.headers must be an object of header names'],
  [{ headers: { 'x-key': 'a\r\nb' } }, 'collector.headers must be'],
  [{ headers: new Headers({ 'x-key': 'a' }) }, 'collector.headers must be'],
  [{ key: 7 }, 'collector.key must be a string'],
  [{ sampleRate: 50 }, 'collector.sampleRate must be a number from 0 to 1'],
  [{ maxBytes: NaN }, 'collector.maxBytes must be a number from 0'],
])('%j is refused by name', (collector, message) => {
  expect(() => createLogger({ ...APP, collector })).toThrow(message);
});

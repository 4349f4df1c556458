// The browser entry from dist/, as a production build, a development build and a page with no bundler run it.
import { JSDOM } from 'jsdom';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { createLogger as createEdgeLogger } from '../../../src/shared/entries/edge.js';
import { createLogger as createNodeLogger } from '../../../src/node/entries/emlog.js';
import { APP, parseRecord } from '../../support/records.js';

const entry = fileURLToPath(new URL('../../../dist/esm/browser/entries/emlog.js', import.meta.url));

/** What each kind of build puts in the place of `process.env.NODE_ENV`. */
const NODE_ENV = {
  production: '"production"',
  development: '"development"',
  unbundled: 'process.env.NODE_ENV',
};
const builds = {};

beforeAll(async () => {
  for (const [name, value] of Object.entries(NODE_ENV)) {
    const [{ output }] = await build({
      configFile: false,
      logLevel: 'error',
      define: { 'process.env.NODE_ENV': value },
      build: { write: false, lib: { entry, name: 'emlog', formats: ['iife'] } },
    });
    builds[name] = output[0].code;
  }
});
afterAll(() => vi.unstubAllEnvs());

/** Makes a logger in a window that has no `process`, `TextEncoder` or `Object.hasOwn`. */
function start(buildName, options) {
  const { window } = new JSDOM('', { runScripts: 'outside-only', url: 'http://localhost/' });
  onTestFinished(() => window.close());
  window.eval(`delete globalThis.TextEncoder; delete Object.hasOwn; ${builds[buildName]}`);
  const records = [];
  const recorder = { write: (line) => records.push(parseRecord(line)) };
  const transports = (defaults) => (options.collector?.length ? defaults : [recorder]);
  return { records, log: window.emlog.createLogger({ ...APP, transports, ...options }) };
}

describe.each(Object.keys(NODE_ENV))('the %s build', (buildName) => {
  test.each([
    ['appVersion', { appVersion: undefined }],
    ['level', { level: 'loud' }],
    ['consent', { consent: 'deneid' }],
    ['redact.key', { redact: { key: ['email'] } }],
    ['collector.url', { collector: 'ftp://logs.test' }],
  ])('refuses a bad %s', (name, options) => {
    expect(() => start(buildName, options)).toThrow(`emlog: ${name} must be`);
  });

  test('cuts a record to size, and writes a repeated key once, in an old browser', () => {
    const { log, records } = start(buildName, { limits: { recordBytes: 1024 } });
    log.child({ step: 1 }).info('é'.repeat(2000), { step: 2 });
    expect(Buffer.byteLength(JSON.stringify(records[0]))).toBeLessThanOrEqual(1024);
    expect(records[0].puilog001).toEqual({ step: 2 });
    expect(records[0].context).not.toHaveProperty('step');
  });
});

const MISTAKES = [
  ['colector', { colector: '/v1/emlog' }],
  ['collector.sampleRate', { collector: { sampleRate: 2 } }],
  ['hold', { hold: 'all' }],
  ['limits.items', { limits: { items: -1, recordBytes: 1024 } }],
];

test.each(MISTAKES)(
  'a bad %s is refused everywhere but in a production page, which logs on',
  (name, options) => {
    const message = `emlog: ${name} must be`;
    expect(() => start('development', options)).toThrow(message);
    expect(() => start('unbundled', options)).toThrow(message);
    vi.stubEnv('NODE_ENV', 'production');
    expect(() => createNodeLogger({ ...APP, ...options })).toThrow(message);
    expect(() => createEdgeLogger({ ...APP, ...options })).toThrow(message);

    const { log, records } = start('production', options);
    log.info('logged', { list: Array(2000).fill('item') });
    expect(records).toMatchObject([{ message: 'logged' }]);
  },
);

test("a production build holds neither the other checks nor the servers' summaries", () => {
  expect(builds.development).toContain('a whole number');
  expect(builds.production).not.toContain('a whole number');
  expect(builds.production).not.toContain('a media type');
  expect(builds.production).not.toContain('getHeaders');
});

test("a page still summarises Fetch's requests and responses", () => {
  const { log, records } = start('production', {});
  const request = new Request('http://localhost/a', { headers: { authorization: 'x', accept: 'text/html' } });
  log.info('sent', { request, response: new Response(null, { status: 204 }) });
  expect(records[0].puilog001).toEqual({
    request: { method: 'GET', url: 'http://localhost/a', headers: { accept: 'text/html' } },
    response: { status: 204, headers: {} },
  });
});

// Sending from real Node processes to the real collector.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { afterEach, beforeEach, expect, test } from 'vitest';
import { faults, numbered, startFaultyCollector } from '../../support/faulty-collector.js';
import { APP, parseRecords } from '../../support/records.js';

let collector;
beforeEach(async () => {
  collector = await startFaultyCollector();
});
afterEach(() => collector.stop());

/** Runs a script that has a `log`, and settles when its process has ended by itself. */
function run(script, { options = { collector: { serverUrl: collector.url } }, env = {} } = {}) {
  const source = `import { createLogger } from 'emlog';
    const options = ${JSON.stringify({ ...APP, ...options })};
    const log = createLogger(options);
    ${script}`;
  return promisify(execFile)(process.execPath, ['--input-type=module', '-e', source], {
    maxBuffer: Infinity,
    env: { ...process.env, EMLOG_COLLECTOR: '', ...env },
  });
}

test('a script that logs and ends by itself writes to stdout and delivers', async () => {
  const { stdout, stderr } = await run('for (let n = 0; n < 100; n++) log.info(`step ${n}`)');
  await expect.poll(collector.messages).toEqual(numbered('step', 100));
  expect(parseRecords(stdout)).toEqual(await collector.records());
  expect(stderr).toBe('');
});

test('the last try goes on for as long as the collector keeps answering', async () => {
  collector.fault = faults.slow(400);
  await run("for (let n = 0; n < 180; n++) log.info(`step ${n}`, { padding: 'x '.repeat(4000) })");
  await expect.poll(collector.messages).toEqual(numbered('step', 180));
});

test('many loggers each get their last try, with no warning about listeners', async () => {
  const { stderr } = await run('for (let n = 0; n < 15; n++) createLogger(options).info(`logger ${n}`)');
  await expect.poll(collector.messages).toEqual(numbered('logger', 15));
  expect(stderr).toBe('');
});

test('EMLOG_COLLECTOR turns sending on, with the key of the options', async () => {
  const options = { collector: { url: '/v1/emlog', key: 'k&1' } };
  await run("log.info('sent')", { options, env: { EMLOG_COLLECTOR: collector.url } });
  expect(await collector.messages()).toEqual(['sent']);
  expect(collector.requests[0].url.searchParams.get('key')).toBe('k&1');
});

test("EMLOG_COLLECTOR may be the collector's bare address", async () => {
  await run("log.info('sent')", { options: {}, env: { EMLOG_COLLECTOR: new URL(collector.url).origin } });
  expect(collector.requests.map(({ url }) => url.pathname)).toEqual(['/v1/emlog']);
});

test("a server does not send to the browsers' url", async () => {
  await run("log.info('local'); await log.flush()", { options: { collector: collector.url } });
  expect(collector.requests).toEqual([]);
});

test('a bad EMLOG_COLLECTOR is named, and the app goes on', async () => {
  const { stdout, stderr } = await run("log.info('on')", {
    options: {},
    maxBuffer: Infinity,
    env: { EMLOG_COLLECTOR: 'logs:80' },
  });
  expect(stderr).toContain('EMLOG_COLLECTOR is ignored');
  expect(parseRecords(stdout)).toHaveLength(1);
});

test('an awaited flush outlasts a failure, so that process.exit loses nothing', async () => {
  collector.fault = () => {
    collector.fault = faults.none;
    return faults.status(503)();
  };
  await run("log.info('last'); process.exit((await log.flush(30_000)) ? 0 : 1)");
  expect(await collector.messages()).toEqual(['last']);
});

test.each([
  ['an uncaught error', "throw new Error('boom')", 'puisrv004'],
  ['an unhandled rejection', "Promise.reject(new Error('boom'))", 'puisrv005'],
])('%s reaches the collector, and still ends the process', async (_name, crash, code) => {
  const script = `(await import('emlog/node')).captureProcessErrors(log);
    setTimeout(() => { log.info('before'); ${crash} });`;
  await expect(run(script)).rejects.toMatchObject({ code: 1, stderr: expect.stringContaining('boom') });
  expect(await collector.records()).toMatchObject([
    { message: 'before' },
    { code, exception: { message: 'boom' } },
  ]);
});

test('process.exit right after a burst delivers it, errors first, and keeps its exit code', async () => {
  const script = `log.error('step 0');
    for (let n = 1; n < 40; n++) log.info(\`step \${n}\`, { padding: 'x '.repeat(4000) });
    process.exit(7)`;
  await expect(run(script)).rejects.toMatchObject({ code: 7, stderr: '' });
  expect(await collector.messages()).toEqual(numbered('step', 40));
  expect(collector.requests.map(({ lines }) => `${lines}`.includes('"step 0"'))).toEqual([true, false]);
});

test.each([
  ['hangs', faults.hang],
  ['redirects', faults.status(307, { location: '/elsewhere' })],
])('process.exit goes ahead after one try when the collector %s', async (_name, fault) => {
  collector.fault = fault;
  await expect(run("log.info('unsent'); process.exit(7)")).rejects.toMatchObject({ code: 7, stderr: '' });
  expect(collector.requests).toHaveLength(1);
});

test.each([
  ['the collector has asked for a wait', faults.status(429, { 'retry-after': '600' }), 'flush'],
  ['the logger is closed', faults.hang, 'close'],
])('process.exit sends nothing more if %s', async (_name, fault, method) => {
  collector.fault = fault;
  await run(`log.info('unsent'); await log.${method}(2000); process.exit()`);
  expect(collector.requests).toHaveLength(1);
});

test("the last try at exit does not run the app's preloaded modules again", async () => {
  const preload = "data:text/javascript,process.getBuiltinModule('fs').writeSync(2,'preloaded')";
  const { stderr } = await run("log.info('sent'); process.exit()", {
    env: { NODE_OPTIONS: `--import=${preload}` },
  });
  expect(await collector.messages()).toEqual(['sent']);
  expect(stderr).toBe('preloaded');
});

test('a collector that fails gets one try, one warning, and does not keep the process', async () => {
  collector.fault = faults.status(401, { 'retry-after': '600' });
  const { stderr } = await run("log.info('unsent')");
  expect(collector.requests).toHaveLength(1);
  expect(stderr).toBe(`emlog: records are waiting for the collector at ${collector.url} (status 401)\n`);
});

test('a collector that hangs does not keep the process until the request times out', async () => {
  collector.fault = faults.hang;
  const { stderr } = await run("log.info('unsent')");
  expect(collector.requests).toHaveLength(1);
  // A request that timed out would have been warned of.
  expect(stderr).toBe('');
});

test('a closed logger still writes to stdout, and counts what it does not send', async () => {
  const { stdout, stderr } = await run(
    "log.info('early'); await log.close(30_000); log.info('late'); console.error(log.stats().dropped)",
  );
  expect(await collector.messages()).toEqual(['early']);
  expect(parseRecords(stdout)).toHaveLength(2);
  expect(stderr).toBe('{ closed: 1 }\n');
});

test.each([
  ['while it runs', 'await log.flush()'],
  ['at exit', 'process.exit()'],
])("a server sends NDJSON %s, unless it is given a pipeline's settings", async (_name, end) => {
  const pipeline = { contentType: 'application/json', headers: { 'X-Api-Key': 'k' }, urlParameters: false };
  await run(`log.info('usual'); ${end}`);
  await run(`log.info('piped'); ${end}`, {
    options: { collector: { serverUrl: collector.url, ...pipeline } },
  });
  expect(collector.requests).toMatchObject([
    {
      headers: { 'content-type': 'application/x-ndjson' },
      url: { search: expect.stringContaining('sentAt') },
    },
    { headers: { 'content-type': 'application/json', 'x-api-key': 'k' }, url: { search: '' } },
  ]);
});

test('each request asks for its headers, and the exit uses the last that came', async () => {
  await run(`let asked = 0;
    const headers = async () => ({ authorization: 'Bearer ' + ++asked });
    const other = createLogger({ ...options, collector: { ...options.collector, headers } });
    for (const message of ['first', 'second']) other.info(message), await other.flush();
    other.info('last');
    process.exit();`);
  const tokens = collector.requests.map(({ headers }) => headers.authorization);
  expect(tokens).toEqual(['Bearer 1', 'Bearer 2', 'Bearer 2']);
});

test('a redirect is no acknowledgement, and the warning names it', async () => {
  collector.fault = faults.signIn(307);
  const { stderr } = await run("log.info('kept'); await log.flush(500); console.error(log.stats().queued)");
  expect(stderr).toMatch(/status 307, a redirect.*\n1\n$/);
});

test('the try at exit splits a request that is too large', async () => {
  collector.fault = faults.sizeLimit(3000);
  await run('for (let n = 0; n < 20; n++) log.info(`step ${n}`); process.exit()');
  expect(await collector.messages()).toEqual(numbered('step', 20));
});

test.each([
  ['closed with records unsent', faults.hangUp, 'close(0)'],
  ['flushed and let go', faults.none, 'flush()'],
])('loggers that were %s are not kept in memory', async (_name, fault, end) => {
  collector.fault = fault;
  const script = `(await import('node:v8')).setFlagsFromString('--expose-gc');
    const gc = (await import('node:vm')).runInNewContext('gc');
    const references = [];
    async function useLogger() {
      const context = {};
      references.push(new WeakRef(context));
      const short = createLogger({ ...options, context });
      short.info('brief');
      await short.${end};
    }
    for (let n = 0; n < 20; n++) await useLogger();
    const kept = () => references.filter((reference) => reference.deref()).length;
    for (let tries = 0; tries < 100 && kept() > 2; tries++) await new Promise((done) => setTimeout(done, 50)), gc();
    console.error('kept', kept() > 2 ? 'many' : 'few', process.listenerCount('beforeExit'));`;
  const { stderr } = await run(script);
  expect(stderr).toContain('kept few 0');
});

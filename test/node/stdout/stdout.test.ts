import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, describe, expect, test } from 'vitest';
import { APP, parseRecords } from '../../support/records.js';

const folder = mkdtempSync(join(tmpdir(), 'emlog-stdout-'));
const dist = (entry) => new URL(`../../../dist/esm/node/entries/${entry}.js`, import.meta.url).href;
const CLEAN_ENV = { PATH: process.env.PATH };
let scripts = 0;

afterAll(() => rmSync(folder, { recursive: true }));

/** The path of a program that has `log`, `stdout` and `burst(count)`. */
function program(body, options = '{}') {
  const path = join(folder, `${scripts++}.mjs`);
  writeFileSync(
    path,
    `import { createLogger } from '${dist('emlog')}';
     import { stdout } from '${dist('node')}';
     const log = createLogger({ ...${JSON.stringify(APP)}, ...${options} });
     const burst = (count, pad = '€') => { for (let at = 0; at < count; at++) log.info('burst', { at, pad, pid: process.pid }); };
     ${body}`,
  );
  return path;
}
const run = (path, env) =>
  spawnSync(process.execPath, [path], { encoding: 'utf8', maxBuffer: 1e8, env: { ...CLEAN_ENV, ...env } });
const start = (path) => spawn(process.execPath, [path], { env: CLEAN_ENV });
/** Node connects a child by a socket. A shell gives a true pipe. */
const throughPipe = (path, reader) =>
  spawnSync('sh', ['-c', `"$0" "$1" | ${reader}`, process.execPath, path], {
    encoding: 'utf8',
    maxBuffer: 1e8,
    env: CLEAN_ENV,
  });
const positions = (records) => records.map((record) => record.puilog001.at);
const upTo = (count) => Array.from({ length: count }, (_, at) => at);

test.each([
  ['the end of the program', '', 0],
  ['process.exit()', 'process.exit(3)', 3],
  ['an uncaught error', 'throw new Error("boom")', 1],
  ['an unhandled rejection', 'Promise.reject(new Error("boom"))', 1],
])('every line of a burst is out after %s', (_, ending, status) => {
  const result = run(program(`burst(2001); ${ending}`));
  expect(positions(parseRecords(result.stdout))).toEqual(upTo(2001));
  expect(result.status).toBe(status);
});

test("a line logged in the app's own exit handler is out", () => {
  const result = run(program(`process.on('exit', () => log.info('last')); process.exit()`));
  expect(parseRecords(result.stdout)).toMatchObject([{ message: 'last' }]);
});

test('lines are written again after a fake setImmediate has discarded its callback', () => {
  const result = run(
    program(`
      const { default: timers } = await import('node:timers');
      const { syncBuiltinESMExports } = await import('node:module');
      const install = (replacement) => { timers.setImmediate = replacement; syncBuiltinESMExports(); };
      performance.now = () => 0;
      install(() => {});
      log.info('makes the writer busy');
      await new Promise(setImmediate);
      log.info('waits for the fake');
      install(setImmediate);
      log.info('after');
      await new Promise(setImmediate);
      process.kill(process.pid, 'SIGKILL');`),
  );
  expect(parseRecords(result.stdout)).toHaveLength(3);
});

describe('where console.log does not end at the descriptor', () => {
  const startWorker = (path, options = {}) =>
    `const worker = new (await import('node:worker_threads')).Worker(${JSON.stringify(path)}, ${JSON.stringify(options)});`;

  test('a line logged in a worker thread is out', () => {
    const result = run(program(startWorker(program('burst(3); process.exit()'))));
    expect(positions(parseRecords(result.stdout))).toEqual([0, 1, 2]);
  });

  test("a worker's stdout: true has its lines, and a flush waits until it does", () => {
    const worker = program(
      `burst(300); (await import('node:worker_threads')).parentPort.postMessage(await log.flush()); for (;;);`,
    );
    const result = run(
      program(`${startWorker(worker, { stdout: true })}
        worker.stdout.pipe(process.stderr);
        worker.on('message', (isFlushed) => { console.log(isFlushed); worker.terminate(); });`),
    );
    expect(result.stdout).toBe('true\n');
    expect(positions(parseRecords(result.stderr))).toEqual(upTo(300));
  });

  test('direct: true writes past a parent that never reads', () => {
    const worker = program('burst(3)', '{ transports: [stdout({ direct: true })] }');
    expect(parseRecords(run(program(startWorker(worker, { stdout: true }))).stdout)).toHaveLength(3);
  });

  test('a replaced write has each line at once, for as long as it is in place, and need not call back', () => {
    const result = run(
      program(`
        log.info('before');
        process.stdout.write = (text) => process.stderr.write(text);
        burst(2);
        delete process.stdout.write;
        log.info('after', { isFlushed: await log.flush() });`),
    );
    expect(positions(parseRecords(result.stderr))).toEqual([0, 1]);
    expect(parseRecords(result.stdout)).toMatchObject([
      { message: 'before' },
      { puilog001: { isFlushed: true } },
    ]);
  });

  test('a replaced write that feeds the logger causes no loop, and loses nothing', () => {
    const result = run(
      program(`process.stdout.write = (text) => log.info(text); burst(2); console.log('stray')`),
    );
    expect(parseRecords(result.stdout).map(({ message }) => message)).toEqual([
      expect.stringContaining('"at":0'),
      'burst',
      'burst',
      'stray\n',
    ]);
  });

  test('the app survives the reader of a wrapped stream going, and flush says so', () => {
    const path = program(`
      process.stdout.write = process.stdout.write.bind(process.stdout);
      burst(5000);
      console.error('flushed', await log.flush())`);
    expect(throughPipe(path, 'head -n 1').stderr).toBe('flushed false\n');
  });
});

test.each([
  ['warn and error', '{}', `log.info('a'); log.warn('b'); log.info('c'); log.error('d')`, 4],
  ['any line under sync: true', '{ sync: true }', `log.info('a')`, 1],
  ['any line under stdout({ sync: true })', '{ transports: [stdout({ sync: true })] }', `log.info('a')`, 1],
  [
    "a busy process's earlier turn",
    '{}',
    `for (const at of [1, 2, 3]) { log.info('a'); await new Promise(process.nextTick); } await new Promise(setImmediate)`,
    3,
  ],
  ['a line of an earlier tick', '{}', `log.info('a'); await new Promise(setImmediate)`, 1],
])('%s survives SIGKILL', (_, options, calls, count) => {
  const result = run(program(`${calls}; process.kill(process.pid, 'SIGKILL')`, options));
  expect(parseRecords(result.stdout)).toHaveLength(count);
});

test('a slow reader of a non-blocking pipe gets every line whole', () => {
  const path = program(`process.stdout.write(''); burst(300, '€'.repeat(3000)); process.exit()`);
  expect(positions(parseRecords(throughPipe(path, '(sleep 1; cat)').stdout))).toEqual(upTo(300));
});

test('a slow reader of a socket gets every line whole', async () => {
  const child = start(
    program(`process.stdout.write(''); console.error('ready'); burst(5000); process.exit()`),
  );
  await once(child.stderr, 'data');
  await sleep(300);
  expect(positions(parseRecords(await text(child.stdout)))).toEqual(upTo(5000));
});

test('the app survives its reader going, and flush says so', () => {
  const result = throughPipe(
    program(`burst(5000); console.error('flushed', await log.flush())`),
    'head -n 1',
  );
  expect(result.stderr).toBe('flushed false\n');
});

test.runIf(process.platform === 'linux')('a full disk gives one warning, and the app goes on', () => {
  const stdio = ['ignore', openSync('/dev/full', 'w'), 'pipe'];
  const result = spawnSync(process.execPath, [program(`log.error('a'); log.error('b')`)], {
    stdio,
    encoding: 'utf8',
  });
  expect([result.status, result.stderr]).toEqual([
    0,
    'emlog: cannot write log lines to descriptor 1 (ENOSPC)\n',
  ]);
});

async function throughSlowSocket(path) {
  const child = start(path);
  let output = '';
  for await (const chunk of child.stdout.setEncoding('utf8')) output += await sleep(10, chunk);
  return output;
}

test.each([
  ['pipe', (path) => throughPipe(path, '(sleep 1; cat)').stdout],
  ['socket', throughSlowSocket],
])('the lines of cluster workers on one %s never interleave', async (_, outputOf) => {
  const path = program(`
    const { default: cluster } = await import('node:cluster');
    if (cluster.isPrimary) for (let count = 0; count < 4; count++) cluster.fork();
    else { burst(2000); process.exit(); }`);
  const records = parseRecords(await outputOf(path));
  const workers = [...new Set(records.map((record) => record.puilog001.pid))];
  const byWorker = workers.map((pid) => positions(records.filter((record) => record.puilog001.pid === pid)));
  expect(byWorker).toEqual(Array(4).fill(upTo(2000)));
});

test('the logger installs no signal handler, so SIGTERM ends the process', async () => {
  const child = start(program(`log.info('up'); setInterval(() => {}, 1000)`));
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([null, 'SIGTERM']);
});

test('stdout({ fd }) writes to a file', () => {
  const file = join(folder, 'app.log');
  const options = `{ transports: [stdout({ fd: (await import('node:fs')).openSync(${JSON.stringify(file)}, 'a') })] }`;
  expect(run(program('burst(500)', options)).stdout).toBe('');
  expect(positions(parseRecords(readFileSync(file, 'utf8')))).toEqual(upTo(500));
});

describe('levels from the environment', () => {
  const path = program(
    `log.debug('root'); log.child({ logger: 'db' }).debug('db'); log.warn('warn')`,
    `{ level: 'error' }`,
  );

  test.each([
    [{ LOG_LEVEL: 'DEBUG' }, ['root', 'db', 'warn']],
    [{ LOG_LEVEL: 'warning' }, ['warn']],
    [{ LOG_LEVEL: 'trace', EMLOG_LEVEL: 'db=debug' }, ['db']],
  ])('%j outranks the option', (env, messages) => {
    expect(parseRecords(run(path, env).stdout).map((record) => record.message)).toEqual(messages);
  });

  test('an unknown level is named, and does not stop the app', () => {
    expect(run(path, { LOG_LEVEL: 'loud' })).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('"loud"'),
    });
  });
});

describe('on a terminal', () => {
  const path = program(
    `log.error('save \\x1b[2Jfailed', { loanId: '1' }, new Error('boom', { cause: 'disk' }))`,
  );
  const argsFor = (command) =>
    process.platform === 'linux' ? ['-qec', command, '/dev/null'] : ['-q', '/dev/null', 'sh', '-c', command];
  const onTerminal = (env, script = path) =>
    execFileSync('script', argsFor(`"${process.execPath}" "${script}"`), {
      encoding: 'utf8',
      stdio: ['ignore', 'pipe', 'inherit'],
      env: { ...CLEAN_ENV, TERM: 'xterm', ...env },
    });

  test('output is coloured, and logged text cannot steer it', () => {
    const output = onTerminal();
    expect(output).toContain('\x1b[31mERROR');
    expect(output).not.toContain('\x1b[2J');
  });

  test("on Windows, text goes through Node's stream, which converts it for the console", () => {
    const script = program(`
      log.error('ü');
      const before = process.stdout.bytesWritten;
      Object.defineProperty(process, 'platform', { value: 'win32' });
      log.error('ü');
      console.log('through the stream:', before > 0, process.stdout.bytesWritten > 0);`);
    expect(onTerminal({ NO_COLOR: '1' }, script)).toMatch(/ü[^]*ü[^]*through the stream: false true/);
  });

  test('NO_COLOR leaves it readable and plain', () => {
    const output = onTerminal({ NO_COLOR: '1' });
    expect(output).toMatch(
      /ERROR LOC\.Pipeline puilog001 save .*failed loanId=1[^]*Error: boom[^]*caused by disk/,
    );
    expect(output).not.toContain('\x1b');
  });
});

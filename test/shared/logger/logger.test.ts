import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import {
  adoptLibraries,
  callSite,
  consoleTransport,
  createLogger,
  libraryLogger,
} from '../../../src/shared/entries/edge.js';
import { withScope } from '../../../src/shared/entries/server.js';
import { capture, FAILED, recordOf } from '../../support/capture.js';
import { APP, parseRecord } from '../../support/records.js';

const silenceWarnings = () => vi.spyOn(console, 'warn').mockImplementation(() => {});
const fail = () => {
  throw new Error('broken');
};

afterEach(() => {
  vi.restoreAllMocks();
  vi.useRealTimers();
});

test.each([
  ['team', { team: undefined }],
  ['appName', { appName: '' }],
  ['appVersion', { appVersion: 21 }],
  ['level', { level: 'loud' }],
  ['hold', { hold: 'all' }],
  ['colector', { colector: '/v1/emlog' }],
  ['collector', { collector: 5 }],
  ['consent', { consent: true }],
  ['limits.depth', { limits: { depth: -1 } }],
  ['limits.recordBytes', { limits: { recordBytes: 10 } }],
  ['limits.size', { limits: { size: 10 } }],
  ['redact', { redact: 'password' }],
  ['redact.key', { redact: { key: ['a'] } }],
  ['redact.patterns', { redact: { patterns: ['a'] } }],
  ['serializers', { serializers: { user: 'id' } }],
  ['processors', { processors: [null] }],
  ['transports', { transports: [{}] }],
])('a bad %s is refused at once, by name', (name, options) => {
  expect(() => createLogger({ ...APP, ...options })).toThrow(`emlog: ${name} must be`);
});

test('setUser outside a request is ignored, with one warning', () => {
  const warn = silenceWarnings();
  const record = recordOf((log) => {
    log.setUser('u-1');
    log.setUser('u-2');
    log.info('hello');
  });
  expect(record.userId).toBeUndefined();
  expect(warn).toHaveBeenCalledOnce();
});

test('under strict, a free message is still logged, and flagged', () => {
  expect(recordOf((log) => log.warn('hello'), { strict: true }).context).toEqual({ uncoded: 'true' });
});

test('emit without a catalog type keeps the data and the error', () => {
  expect(recordOf((log) => log.emit(undefined, { loanId: '1' }, new Error('no')))).toMatchObject({
    severity: 'error',
    puilog001: { loanId: '1' },
    exception: { message: 'no' },
  });
  expect(recordOf((log) => log.emit({ code: 'time', severity: 'info' }, {})).code).toBe('puilog001');
});

test('a timer adds the time since it was made', () => {
  vi.useFakeTimers();
  const record = recordOf((log) => {
    const timer = log.timer();
    vi.advanceTimersByTime(250);
    timer.emit(FAILED);
  });
  expect(record.context).toEqual({ durationMs: '250' });
});

test('fatal is a marked error that is flushed at once', () => {
  const calls = [];
  const transport = { write: (line) => calls.push(parseRecord(line)), flush: () => calls.push('flush') };
  createLogger({ ...APP, transports: [transport] }).fatal('out of memory');
  expect(calls).toMatchObject([{ severity: 'error', context: { fatal: 'true' } }, 'flush']);
});

describe('transports', () => {
  test.each([
    ['throws', fail],
    ['rejects', async () => fail()],
  ])('one that %s harms neither the app nor the others', async (_, write) => {
    silenceWarnings();
    const lines = [];
    const log = createLogger({ ...APP, transports: [{ write }, { write: (line) => lines.push(line) }] });
    log.info('hello');
    expect(await Promise.all([log.flush(), log.flush()])).toEqual([false, false]);
    expect(await log.flush()).toBe(true);
    expect(lines).toHaveLength(1);
    expect(log.stats()).toMatchObject({ logged: 1, dropped: { transport: 1 } });
  });

  test('one that logs does not loop', () => {
    const log = createLogger({ ...APP, transports: [{ write: () => log.info('again') }] });
    log.info('hello');
    expect(log.stats()).toMatchObject({ logged: 2, dropped: { recursion: 1 } });
  });

  test.each([
    [true, () => sleep(5)],
    [false, () => false],
    [false, fail],
    [false, () => new Promise(() => {})],
  ])('flush is %s when a transport flushes by %s', async (expected, flush) => {
    const log = createLogger({ ...APP, transports: [{ write() {} }, { write() {}, flush }] });
    expect(await log.flush(expected ? undefined : 20)).toBe(expected);
  });

  test('flush waits for an asynchronous write', async () => {
    const saved = [];
    const log = createLogger({
      ...APP,
      transports: [{ write: (line) => sleep(20).then(() => saved.push(line)) }],
    });
    log.info('hello');
    expect([await log.flush(), saved.length]).toEqual([true, 1]);
  });

  test('close flushes first', async () => {
    const calls = [];
    const transport = { write() {}, flush: () => calls.push('flush'), close: () => calls.push('close') };
    expect(await createLogger({ ...APP, transports: [transport] }).close()).toBe(true);
    expect(calls).toEqual(['flush', 'close']);
  });

  test('a function adds to the defaults, and the console gets each line by its severity', () => {
    const warn = silenceWarnings();
    const shouting = consoleTransport({ format: (line) => JSON.parse(line).message.toUpperCase() });
    createLogger({ ...APP, transports: (defaults) => [...defaults, shouting] }).warn('hello');
    expect(warn.mock.calls).toEqual([[expect.stringContaining('"message":"hello"')], ['HELLO']]);
  });
});

describe('processors', () => {
  test('change or drop a record, and leave the arguments alone', () => {
    const processors = [
      (record) => (record.message === 'noise' ? null : record),
      (record) => void (record.data.added = true),
      (record) => ({ ...record, severity: 'warn', context: { ...record.context, build: 7 } }),
    ];
    const data = { a: 1 };
    const record = recordOf((log) => (log.info('noise'), log.info('hello', data)), { processors });
    expect(record).toMatchObject({
      severity: 'warn',
      puilog001: { a: 1, added: true },
      context: { build: '7' },
    });
    expect(data).toEqual({ a: 1 });
  });

  test('cannot lose a record by throwing, or break the envelope', () => {
    silenceWarnings();
    const vandal = () => ({ severity: 'loud', code: '"', correlationId: '"', userId: 5, data: 'text' });
    expect(recordOf((log) => log.emit(FAILED), { processors: [fail, vandal] })).toMatchObject({
      severity: 'error',
      userId: '5',
      locpip001: { value: 'text' },
    });
  });

  test.each([
    ['info', (log) => log.info('here')],
    ['emit', (log) => log.emit(FAILED)],
    ['fatal', (log) => log.fatal('here')],
    ["a job's own logger", (log) => withScope(log, {}, (tied) => tied.info('here'))],
  ])('callSite names the caller of %s', (_, call) => {
    const { context } = recordOf(call, { processors: [callSite()] });
    expect(context.callSite).toMatch(/logger\.test\.ts:\d+:\d+$/);
  });
});

test("a library's logger is silent until the app adopts it, and then uses the app's pipeline", () => {
  const library = libraryLogger('acme.pdf').child({ page: 3 });
  library.error('unheard');
  expect(library.isEnabled('error')).toBe(false);

  const captured = capture({ level: 'warn,acme=debug', processors: [callSite()] });
  const release = adoptLibraries(captured.log);
  library.debug('heard', { token: 'abc' });
  release();
  library.error('unheard');

  const context = { page: '3', token: '[Redacted]', callSite: expect.stringContaining('logger.test.ts') };
  expect(captured.records).toMatchObject([{ logger: 'acme.pdf', appName: APP.appName, context }]);
});

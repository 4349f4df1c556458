import { expect, test } from 'vitest';
import { capture, FAILED } from '../../support/capture.js';

const SEVERITIES = ['trace', 'debug', 'info', 'warn', 'error'];
const enabled = (log) => SEVERITIES.filter((severity) => log.isEnabled(severity));

test('info and up is written by default', () => {
  const captured = capture();
  for (const severity of SEVERITIES) captured.log[severity]('hello');
  captured.log.emit({ ...FAILED, severity: 'debug' });
  expect(captured.records.map((record) => record.severity)).toEqual(['info', 'warn', 'error']);
});

test.each([
  ['shop', 'warn'],
  ['shop.db', 'debug'],
  ['shop.db.pool', 'debug'],
  ['shop.dbx', 'warn'],
  ['cart.http', 'trace'],
  ['shop.db.noisy', undefined],
])('rules by name give %s the level %s', (logger, least) => {
  const { log } = capture({ level: 'warn, shop.db.*=debug, *.http=TRACE, shop.db.noisy=silent' });
  expect(enabled(log.child({ logger }))[0]).toBe(least);
});

test('setLevel reaches children that already exist', () => {
  const captured = capture();
  const child = captured.log.child({ logger: 'db' });
  child.debug('before');
  captured.log.setLevel('error,db=debug');
  child.debug('after');
  expect(captured.records.map((record) => record.message)).toEqual(['after']);
  expect(enabled(captured.log)).toEqual(['error']);
});

test('a disabled call does not look at its arguments', () => {
  let reads = 0;
  capture().log.debug('hello', new Proxy({}, { getPrototypeOf: () => (reads++, null) }));
  expect(reads).toBe(0);
});

test('held records are written before the next error, once, as they were when logged', () => {
  const captured = capture({ hold: 'debug' });
  const state = { step: 1 };
  captured.log.trace('too low');
  captured.log.debug('held', state);
  state.step = 2;
  captured.log.warn('written');
  captured.log.error('first');
  captured.log.error('second');
  expect(captured.records.map((record) => record.message)).toEqual(['written', 'held', 'first', 'second']);
  expect(captured.records[1].context).toEqual({ step: '1' });
});

test('only the newest 50 records are held', () => {
  const captured = capture({ hold: 'trace' });
  for (let step = 1; step <= 80; step++) captured.log.trace(`step ${step}`);
  captured.log.error('failed');
  expect(captured.records).toHaveLength(51);
  expect(captured.records[0].message).toBe('step 31');
});

test('a silent logger holds nothing, whether it or its parent asks to hold', () => {
  const captured = capture({ level: 'info,noisy=silent', hold: 'debug' });
  const noisy = captured.log.child({ logger: 'noisy.pool' });
  for (const log of [noisy, noisy.child({ hold: 'trace' })]) {
    for (const severity of SEVERITIES) log[severity]('noise');
    log.emit(FAILED);
    log.emit(undefined);
    expect(enabled(log)).toEqual([]);
  }
  captured.log.debug('held');
  captured.log.error('failed');
  expect(captured.records.map((record) => record.message)).toEqual(['held', 'failed']);
});

test('what a logger held before it was silenced is not written', () => {
  const captured = capture({ hold: 'debug' });
  captured.log.child({ logger: 'noisy' }).debug('noise');
  captured.log.setLevel('info,noisy=silent');
  captured.log.error('failed');
  expect(captured.records.map((record) => record.message)).toEqual(['failed']);
});

test("getLevel gives the level for the logger's own name, and follows setLevel", () => {
  const { log } = capture({ level: 'warn,db=debug,noisy=silent' });
  const loggers = [log, log.child({ logger: 'db.pool' }), log.child({ logger: 'noisy' })];
  expect(loggers.map((each) => each.getLevel())).toEqual(['warn', 'debug', 'silent']);
  log.setLevel('error');
  expect(loggers.map((each) => each.getLevel())).toEqual(['error', 'error', 'error']);
});

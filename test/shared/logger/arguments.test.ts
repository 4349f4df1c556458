import { expect, test } from 'vitest';
import { FAILED, recordOf } from '../../support/capture.js';

const error = new Error('disk full');
const data = { loanId: '1' };

test.each([
  ['message, data, error', ['save failed', data, error]],
  ['message, error, data', ['save failed', error, data]],
  ['data, message, error', [data, 'save failed', error]],
  ['error, message, data', [error, 'save failed', data]],
  ["pino's err", [{ ...data, err: error }, 'save failed']],
  ["winston's one object", [{ ...data, message: 'save failed', error }]],
])('a level method reads %s', (_, args) => {
  expect(recordOf((log) => log.error(...args))).toMatchObject({
    code: 'puilog001',
    message: 'save failed',
    puilog001: data,
    exception: { message: 'disk full' },
  });
});

test('an error alone gives the message too', () => {
  expect(recordOf((log) => log.error(error)).message).toBe('disk full');
});

test.each([
  [['%s has %d loans, 100%%', 'Ann', 3], 'Ann has 3 loans, 100%'],
  [['got %o', { a: 1, password: 'x' }], 'got {"a":1,"password":"[Redacted]"}'],
  [['%cbold', 'font-weight: bold'], 'bold'],
  [['%s and %s', 'one'], 'one and %s'],
  [['50%d off'], '50%d off'],
  [[data, 'pino style %s', 10n], 'pino style 10'],
])('%o is formatted as the console would', (args, message) => {
  expect(recordOf((log) => log.info(...args)).message).toBe(message);
});

test('an error that fills a placeholder is still the exception', () => {
  expect(recordOf((log) => log.error('failed: %s', error))).toMatchObject({
    message: 'failed: Error: disk full',
    exception: { stack: error.stack },
  });
});

test('extra arguments are never dropped', () => {
  const record = recordOf((log) =>
    log.warn('hello', 42, { a: 1 }, 'text', [1], { b: 2 }, error, error, null),
  );
  expect(record.puilog001).toMatchObject({
    a: 1,
    b: 2,
    args: [42, 'text', [1], { message: 'disk full' }, null],
  });
});

test('a second object that repeats a key does not erase the first', () => {
  const record = recordOf((log) => log.info('changed', { status: 'open' }, { status: 'closed' }));
  expect(record.puilog001).toEqual({ status: 'open', args: [{ status: 'closed' }] });
});

test('an instance of a class of the app is data', () => {
  class Loan {
    id = 7;
  }
  expect(recordOf((log) => log.info('saved', new Loan())).puilog001).toEqual({ args: [{ id: 7 }] });
});

test('whatever was caught and passed to error() is the exception', () => {
  expect(recordOf((log) => log.error('failed', 'timeout')).exception).toMatchObject({ message: 'timeout' });
});

test('a method works when it is passed on its own', () => {
  expect(recordOf(({ error: report }) => report(error)).exception.message).toBe('disk full');
});

test('an error given to emit in place of data is the exception', () => {
  const record = recordOf((log) => log.emit(FAILED, error));
  expect([record.locpip001, record.exception.message]).toEqual([undefined, 'disk full']);
});

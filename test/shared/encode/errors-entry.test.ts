import { ServerResponse } from 'node:http';
import { expect, test } from 'vitest';
import {
  deserializeError,
  isErrorLike,
  normalizeError,
  serializeError,
} from '../../../src/shared/entries/errors.js';
import { exceptionOf } from '../../support/capture.js';

class LoanRefused extends Error {
  constructor(rule, options) {
    super(`refused by ${rule.toUpperCase()}`, options);
    Object.assign(this, { rule, token: 'abc', limits: { ltv: { max: 80 } } });
  }
}
const refused = new LoanRefused('ltv', { cause: new AggregateError([new TypeError('a'), 'b'], 'both') });

test('serializeError gives what a record would hold', () => {
  expect(serializeError(refused)).toEqual(exceptionOf(refused));
  expect(serializeError(undefined)).toMatchObject({ name: 'NonError', thrown: 'undefined' });
});

test('include, exclude, depth and stringLength shape it', () => {
  expect(serializeError(refused, { include: ['limits', 'cause'] })).toEqual({
    name: 'LoanRefused',
    message: 'refused by LTV',
    limits: { ltv: { max: 80 } },
    cause: { name: 'AggregateError', message: 'both' },
  });
  expect(JSON.stringify(serializeError(refused, { exclude: ['stack', 'max'] }))).not.toMatch(/stack|max/);
  expect(serializeError(refused, { depth: 1 }).limits).toEqual({ ltv: '[cut: too deep]' });
  expect(serializeError(refused, { stringLength: 11 }).message).toBe('refused by …[cut]');
});

test('a huge error is cut in place', () => {
  const serialized = serializeError(
    Object.assign(new Error('big'), { rows: Array(900).fill('x'.repeat(900)), after: 1 }),
  );
  expect(serialized).toMatchObject({
    after: 1,
    rows: expect.arrayContaining([expect.stringContaining('[cut: ')]),
  });
});

test('deserializeError restores classes, fields, causes and members', () => {
  const restored = deserializeError(JSON.parse(JSON.stringify(serializeError(refused))), {
    classes: [LoanRefused],
  });
  expect(restored).toBeInstanceOf(LoanRefused);
  expect([restored.message, restored.stack]).toEqual([refused.message, refused.stack]);
  expect(Object.keys(restored)).toEqual(['rule', 'token', 'limits']);
  expect(restored.cause).toBeInstanceOf(AggregateError);
  expect(restored.cause.errors).toEqual([expect.any(TypeError), 'b']);
});

test('a DOMException comes back as one', () => {
  const restored = deserializeError(serializeError(new DOMException('stop', 'AbortError')));
  expect(restored).toBeInstanceOf(DOMException);
  expect([restored.name, restored.message, restored.code]).toEqual(['AbortError', 'stop', 20]);
});

test('deserializeError trusts neither the name nor the keys', () => {
  const restored = deserializeError(
    JSON.parse('{"name":"Function","message":"m","__proto__":{"admin":true}}'),
  );
  expect(Object.getPrototypeOf(restored)).toBe(Error.prototype);
  expect([restored.name, restored.admin]).toEqual(['Function', undefined]);
});

test('normalizeError makes an Error of anything thrown', () => {
  expect(normalizeError(refused)).toBe(refused);
  for (const [thrown, message] of [
    ['timeout', 'timeout'],
    [null, 'null'],
    [{ status: 7 }, '{"status":7}'],
  ]) {
    const error = normalizeError(thrown);
    expect(error).toBeInstanceOf(Error);
    expect([error.message, error.cause]).toEqual([message, thrown]);
  }
});

test("an error's node:http response is summarised, as a server's logger does", () => {
  const response = new ServerResponse({ method: 'GET' });
  response.statusCode = 502;
  response.setHeader('content-type', 'text/html').setHeader('set-cookie', 'id=1');
  expect(serializeError(Object.assign(new Error('failed'), { response })).response).toEqual({
    status: 502,
    headers: { 'content-type': 'text/html' },
  });
});

test.each([deserializeError, normalizeError])('%o restores an object that has only a message', (restore) => {
  const error = restore({ message: 'no', code: 'E1', cause: { message: 'why' }, reply: { message: 'data' } });
  expect(error).toBeInstanceOf(Error);
  expect({ ...error }).toEqual({ code: 'E1', reply: { message: 'data' } });
  expect([error.name, error.message, error.cause]).toEqual(['Error', 'no', expect.any(Error)]);
});

test("normalizeError keeps an error-like object's class and stack", () => {
  const error = normalizeError({ name: 'TypeError', message: 'no', stack: 'at far' });
  expect(error).toBeInstanceOf(TypeError);
  expect(error.stack).toBe('at far');
});

test.each([
  ['in place', (error) => error],
  ['in a copy, if the error is frozen', Object.freeze],
])('normalizeError repairs a name, message, stack and cause %s', (_, prepare) => {
  const broken = Object.assign(new RangeError(), {
    name: 5,
    message: { a: 1 },
    stack: null,
    cause: 'timeout',
    id: 7,
  });
  const error = normalizeError(prepare(broken));
  expect(error === broken).toBe(!Object.isFrozen(broken));
  expect(error).toBeInstanceOf(RangeError);
  expect([error.name, error.message, error.stack, error.id]).toEqual([
    'RangeError',
    '{"a":1}',
    'RangeError: {"a":1}',
    7,
  ]);
  expect(error.cause).toBeInstanceOf(Error);
  expect(error.cause.message).toBe('timeout');
});

test('normalizeError gets through a cycle of causes, and a getter that throws', () => {
  const error = Object.defineProperty(new Error(), 'message', {
    get: () => JSON.parse('{'),
    configurable: true,
  });
  error.cause = error;
  expect(normalizeError(error).cause).toBe(error);
  expect(error.message).toBe('');
});

test('isErrorLike knows errors, and what JSON leaves of them', () => {
  const errors = [
    refused,
    new DOMException('stop'),
    serializeError(refused),
    { name: 'TypeError', message: '' },
  ];
  expect(errors.map(isErrorLike)).not.toContain(false);
  expect([null, 'no', { message: 'no' }, { name: 'Ann', message: 'hello' }].map(isErrorLike)).not.toContain(
    true,
  );
});

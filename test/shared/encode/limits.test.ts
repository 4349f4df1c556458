import { expect, test } from 'vitest';
import { capture, exceptionOf, FAILED, written } from '../../support/capture.js';

const LONG = 'x'.repeat(1_000_000);
const nested = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 'end');
const wide = (count, value) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`k${at}`, value]));

test('a long string is cut, and never through a surrogate pair', () => {
  expect(written(LONG)).toBe(`${'x'.repeat(8192)}…[cut]`);
  expect(written('ab😀😀😀😀', { limits: { stringLength: 5 } })).toBe('ab😀…[cut]');
});

test('a collection says how much was cut', () => {
  const limits = { items: 2 };
  expect(written([1, 2, 3, 4, 5], { limits })).toEqual([1, 2, '[cut: 3 more]']);
  expect(written(new Set([1, 2, 3, 4, 5]), { limits })).toEqual([1, 2, '[cut: 3 more]']);
  expect(written(wide(5, 0), { limits })).toEqual({ k0: 0, k1: 0, '[cut]': '3 more' });
  expect(written(new Array(2 ** 32 - 1)).at(-1)).toBe('[cut: 4294966295 more]');
});

test('depth is cut where it passes the limit', () => {
  expect(written({ a: { b: { c: 1 } } }, { limits: { depth: 2 } })).toEqual({ a: { b: '[cut: too deep]' } });
});

test('a chain of causes is cut after 10 links', () => {
  let link = exceptionOf(nested(50, (cause) => new Error('link', { cause })));
  for (let count = 0; count < 10; count++) link = link.cause;
  expect(link).toMatchObject({ message: 'link', cause: '[cut: nested error]' });
});

test.each([
  ['deep', nested(100_000, (inner) => ({ inner }))],
  ['wide', wide(50_000, 'value'.repeat(20))],
  ['long', Array(5000).fill(LONG)],
  ['long in bytes', Array(20).fill('€'.repeat(8000))],
  ['long once escaped', Array(20).fill('\0'.repeat(8000))],
  ['long in its keys', Object.fromEntries([...'abcdefgh'].map((key) => [key + LONG, 1]))],
  ['exponential', nested(12, (inner) => Array(1000).fill(inner))],
])('a very %s value is cut to fit, and the small fields around it are kept', (_, big) => {
  const captured = capture();
  const error = new TypeError('boom');
  captured.log
    .child({ context: { region: 'eu' } })
    .emit(FAILED, { before: 1, big, after: { id: 'kept' } }, error);

  expect(Buffer.byteLength(captured.lines[0])).toBeLessThanOrEqual(32_768);
  expect(captured.lines[0]).toContain('[cut');
  expect(captured.records[0]).toMatchObject({
    locpip001: { before: 1, after: { id: 'kept' } },
    context: { region: 'eu' },
    exception: { name: 'TypeError', message: 'boom', stack: error.stack },
  });
});

test("the envelope and the error's name and message survive when everything is too large", () => {
  const captured = capture({ limits: { recordBytes: 1024 } });
  const error = Object.assign(new RangeError(`boom ${LONG}`), wide(2000, LONG));
  captured.log
    .child({ context: wide(2000, LONG), userId: 'u-1' })
    .error(`failed ${LONG}`, wide(2000, LONG), error);

  expect(Buffer.byteLength(captured.lines[0])).toBeLessThanOrEqual(1024);
  expect(captured.records[0]).toMatchObject({
    userId: 'u-1',
    message: expect.stringMatching(/^failed x/),
    exception: { name: 'RangeError', message: expect.stringMatching(/^boom x/) },
  });
});

test('data that just fits is not cut', () => {
  const data = wide(4, 'x'.repeat(8000));
  expect(written(data)).toEqual(data);
});

test('the work on a huge value is bounded by the limits and not by its size', () => {
  let reads = 0;
  const endless = () =>
    new Proxy([], {
      get: (_, key) => (key === 'length' ? 1e9 : key === 'toJSON' ? undefined : (reads++, endless())),
    });
  written(endless());
  expect(reads).toBeLessThan(1e6);
});

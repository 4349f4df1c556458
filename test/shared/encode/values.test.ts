import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import { runInNewContext } from 'node:vm';
import { describe, expect, test } from 'vitest';
import { capture, FAILED, recordOf, written } from '../../support/capture.js';

const fail = () => {
  throw new Error('no');
};
class Money {
  cents = 150;
}

test.each([
  ['a BigInt', 12345678901234567890n, '12345678901234567890'],
  ['numbers that JSON lacks', [NaN, Infinity, -Infinity], ['NaN', 'Infinity', '-Infinity']],
  ['a symbol', Symbol('tag'), 'Symbol(tag)'],
  ['a function', fail, '[Function fail]'],
  ['holes and undefined', [undefined, { a: undefined }], [null, {}]],
  ['a date', new Date(0), '1970-01-01T00:00:00.000Z'],
  ['an invalid date', new Date(NaN), 'Invalid Date'],
  ['a URL', new URL('https://shop.example/a?b=1'), 'https://shop.example/a?b=1'],
  ['a RegExp', /a+/g, '/a+/g'],
  ['boxed primitives', [Object('a'), Object(1), Object(2n)], ['a', 1, '2']],
  ['a Set', new Set([1, 'a']), [1, 'a']],
  ['a Map', new Map([['a', 1n]]), { a: '1' }],
  [
    'a Map with other keys',
    new Map([
      [1, 'a'],
      ['token', 'b'],
    ]),
    [[1, 'a'], { token: '[Redacted]' }],
  ],
  [
    'values of another realm',
    runInNewContext('[new Map([["a", {}]]), new Date(0).toJSON()]'),
    [{ a: {} }, '1970-01-01T00:00:00.000Z'],
  ],
  ['binary data', [Buffer.alloc(3), new ArrayBuffer(8)], ['[Buffer of 3 bytes]', '[ArrayBuffer of 8 bytes]']],
  ['opaque objects', [Promise.resolve(), new WeakMap()], ['[Promise]', '[WeakMap]']],
  ['a socket and an emitter', [new Socket(), new EventEmitter()], ['[Socket]', '[EventEmitter]']],
  ['a class instance', new Money(), { cents: 150 }],
  ['an object with no prototype', Object.assign(Object.create(null), { a: 1 }), { a: 1 }],
  ['a toJSON', { hidden: 1, toJSON: () => ({ shown: 1 }) }, { shown: 1 }],
  ['a frozen object', Object.freeze({ a: Object.freeze([1]) }), { a: [1] }],
  ['a lone surrogate', 'a\ud800b', 'a\ufffdb'],
  ['control characters', 'a\n\x1b\x9b\u2028"\\', 'a\n\x1b\x9b\u2028"\\'],
  ['a key named __proto__', JSON.parse('{"__proto__":{"a":1}}'), JSON.parse('{"__proto__":{"a":1}}')],
])('%s is readable', (_, value, expected) => {
  expect(written(value)).toEqual(expected);
});

test('one object twice is written twice, and only a true cycle is marked', () => {
  const shared = { a: 1 };
  const cycle = { first: shared, second: shared, list: [] };
  cycle.list.push(cycle, new Set([cycle]));
  expect(written(cycle)).toEqual({ first: shared, second: shared, list: ['[Circular]', ['[Circular]']] });
});

describe('a value that fights back leaves the rest intact:', () => {
  const revocable = Proxy.revocable({}, {});
  revocable.revoke();
  const hostile = [
    ['a getter that throws', Object.defineProperty({}, 'a', { get: fail, enumerable: true })],
    ['a toJSON that throws', { toJSON: fail }],
    ['a proxy that throws', new Proxy({}, new Proxy({}, { get: () => fail }))],
    ['a revoked proxy', revocable.proxy],
  ];

  test.each(hostile)('%s, in the data', (_, value) => {
    const data = written({ before: 1, value, after: 2 });
    expect(data).toMatchObject({ before: 1, after: 2 });
    expect(JSON.stringify(data.value)).toContain('[Threw: ');
  });

  test.each(hostile)('%s, anywhere else', (_, value) => {
    const captured = capture({ level: 'debug', context: { a: 1 } });
    const { log } = captured;
    log.info('hello', value);
    log.debug(value, value, 1);
    log.error('%s', value, value);
    log.emit(FAILED, value, value);
    log.emit(value);
    log.child(value).child({ context: value, userId: value, correlationId: value }).info('hello');
    expect(captured.records).toHaveLength(6);
  });

  test('a getter that logs', () => {
    const captured = capture();
    const value = {
      get noisy() {
        captured.log.info('inner', value);
        return 1;
      },
      after: 2,
    };
    captured.log.info('outer', value);
    expect(captured.records.map((record) => [record.message, record.puilog001])).toEqual([
      ['inner', { noisy: 1, after: 2 }],
      ['outer', { noisy: 1, after: 2 }],
    ]);
  });

  test('a toJSON or a getter that never runs out of new objects', () => {
    const endless = () => ({ toJSON: () => ({ next: endless() }) });
    expect(JSON.stringify(written(endless()))).toContain('[cut: too deep]');
  });
});

describe('serializers', () => {
  test('summarise by key, and are still redacted', () => {
    const serializers = { user: ({ id, password }) => ({ id, password }) };
    const data = { user: { id: 1, name: 'Ann', password: 'x' } };
    expect(written(data, { serializers })).toEqual({ user: { id: 1, password: '[Redacted]' } });
  });

  test('add or replace the summary of a class', () => {
    const serializers = [
      [Money, (money) => `$${money.cents / 100}`],
      [Date, (date) => date.getTime()],
    ];
    expect(written([new Money(), new Date(5)], { serializers })).toEqual(['$1.5', 5]);
  });

  test('give the details of an error class', () => {
    const error = Object.assign(new RangeError('far'), { bulk: 1 });
    const serializers = new Map([[RangeError, () => ({ hint: 'nearer' })]]);
    const { exception } = recordOf((log) => log.error(error), { serializers });
    expect(exception).toEqual({ name: 'RangeError', message: 'far', stack: error.stack, hint: 'nearer' });
  });

  test('may throw', () => {
    expect(written({ a: 1, b: 2 }, { serializers: { a: fail } })).toEqual({ a: '[Threw: no]', b: 2 });
  });
});

describe('what UI libraries and the platform make', () => {
  test('an element is its type', async () => {
    const [react, preact, vue] = await Promise.all([import('react'), import('preact'), import('vue')]);
    const elements = [react.createElement('button', null, 'Ann'), preact.h(Money, {}), vue.h('p', { id: 1 })];
    expect(written(elements)).toEqual(['<button>', '<Money>', '<p>']);
  });

  test('a Vue ref is its value', async () => {
    const { computed, reactive, ref } = await import('vue');
    const user = ref({ id: 7, token: 'x' });
    expect(written([user, computed(() => user.value.id), reactive({ list: [1] })])).toEqual([
      { id: 7, token: '[Redacted]' },
      7,
      { list: [1] },
    ]);
  });

  test('a file and a form give their facts, and no content', () => {
    const file = new File(['private'], 'deed.pdf', { type: 'application/pdf', lastModified: 5 });
    const form = new FormData();
    form.set('note', 'private');
    expect(written([file, form])).toEqual([
      { name: 'deed.pdf', size: 7, type: 'application/pdf', lastModified: 5 },
      { fields: ['note'] },
    ]);
  });

  test('an event gives its own facts, and no content', () => {
    const events = [
      new CustomEvent('saved', { detail: { id: 7 } }),
      new MessageEvent('message', { data: 'private', origin: 'https://shop.example' }),
    ];
    expect(written(events)).toEqual([
      { type: 'saved', detail: { id: 7 } },
      { type: 'message', origin: 'https://shop.example' },
    ]);
  });

  test.each([{ nodeType: 'leaf' }, { status: 'open', headers: ['id'] }, { byteLength: 3, name: 'a' }])(
    'an instance that merely has the fields %j is data',
    (fields) => expect(written(Object.assign(new Money(), fields))).toEqual({ cents: 150, ...fields }),
  );
});

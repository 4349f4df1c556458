import { expect, test } from 'vitest';
import { fingerprintOf } from '../../../../src/node/collector/groups/fingerprints/fingerprint.js';
import { record } from '../../../support/collector.js';

const of = ({ name = 'TypeError', text = 'failed', stack, ...fields }) =>
  fingerprintOf(record({ severity: 'error', exception: { name, message: text, stack }, ...fields }));
const texts = (...pair) => pair.map((text) => ({ text }));
const stacks = (...pair) => pair.map((stack) => ({ stack }));
const at = (...frames) => ['TypeError: failed', ...frames].join('\n    at ');

test.each([
  ['release, user and wording', {}, { appVersion: '22', userId: 'u', message: 'Reworded' }],
  ['minified class name', { name: 'e' }, { name: 'Xt' }],
  ['numbers', ...texts('took 3 ms for 1, 2', 'took 10.25 ms for 7, 8, 9')],
  ['ids', ...texts('no loan L-17', 'no loan 0b9f2c1e-aaaa-4bbb-8ccc-ddddeeeeffff')],
  ['email address', ...texts('ann@a.com is unknown', 'bob.b@b.co.uk is unknown')],
  ['URL', ...texts('GET https://a.com/loans/1?q=x', 'GET https://b.com/loans/22?q=y')],
  ['chunk', ...texts('cannot load /assets/Loan-BxKa_qz.js', 'cannot load /assets/Loan-C1d2e3f4.js')],
  ['minified variable', ...texts('e.map is not a function', '$Xt.map is not a function')],
  [
    'minified binding',
    ...texts("Cannot access 'a' before initialization", "Cannot access 'Qe' before initialization"),
  ],
  [
    'hash, line and minified function',
    ...stacks(at('Xe (https://a/index-BxK3_a-9.js:1:20)'), at('n (https://a/index-Cabcdefg.js:7:9)')),
  ],
  ['file that is all hash', ...stacks(at('https://a/DxkPzaqq.js:1:2'), at('https://a/B-k1za_q.js:1:2'))],
  ['numbered chunk', ...stacks(at('https://a/482-ab12cd.js:1:2'), at('https://a/91-ffee00.js?v=2:1:2'))],
  ['page of an inline script', ...stacks(at('https://a/users/ann:1:2'), at('https://a/users/bob:1:2'))],
  [
    'browser',
    ...stacks(at('e.submit [as go] (https://a/main.3f2a.js:1:2)'), 'submit@https://a/main.77b0.js:5:6'),
  ],
  [
    'library frames and install folder',
    ...stacks(
      at('run (/v1/node_modules/pg/a.js:1:2)', 'save (/v1/db.js:1:2)'),
      at('async save (C:\\v2\\db.js:3:4)'),
    ),
  ],
])('a fingerprint survives a change of %s', (_, one, other) => {
  expect(of(one)).toBe(of(other));
});

test.each([
  ['app', {}, { appName: 'Other' }],
  ['code', {}, { code: 'locpip002' }],
  ['kind of error', {}, { name: 'RangeError' }],
  [
    'property',
    ...texts(
      "Cannot read properties of null (reading 'id')",
      "Cannot read properties of null (reading 'to')",
    ),
  ],
  ['function', ...stacks(at('save (/app/db.js:1:2)'), at('load (/app/db.js:1:2)'))],
  ['file', ...stacks(at('https://a/cart-BxK3_a19.js:1:2'), at('https://a/login-BxK3_a19.js:1:2'))],
  [
    'free message',
    { code: 'puilog001', message: 'save failed' },
    { code: 'puilog001', message: 'load failed' },
  ],
])('a fingerprint differs with the %s', (_, one, other) => {
  expect(of(one)).not.toBe(of(other));
});

test('only an error, or a record with an exception, has a fingerprint', () => {
  expect(of({ severity: 'warn', exception: undefined })).toBeUndefined();
  for (const fields of [{ exception: undefined }, { severity: 'warn', exception: {} }])
    expect(of(fields)).toMatch(/^[\da-f]{16}$/);
});

const withData = (code, data) => ({ code, severity: 'warn', exception: undefined, [code]: data });
const refused = (method, url) => withData('puibrw009', { method, url, status: 409 });
const dead = (element, clicks) => withData('puibrw013', { element, clicks });

test.each([
  texts(
    "Cannot read properties of undefined (reading 'name')",
    'can\'t access property "name", r.borrower is undefined',
    "undefined is not an object (evaluating 'r.borrower.name')",
  ),
  stacks(at('fetch.method (https://a/main.js:1:2)'), 'n<@https://a/main.js:1:2', '@https://a/main.js:1:2'),
  texts('r[o] is not a function', 'n[r] is not a function'),
  [refused('POST', 'https://a/api/loans/7/pay'), refused('POST', 'https://b/api/loans/L-9/pay/')],
  [dead('tr#row-1 a.more', 1), dead('tr#row-2 a.more', 3)],
  stacks(
    at('save (/app/db.js:1:2)'),
    at('wrap (https://esm.sh/emlog@1/browser.js:1:2)', 'save (/app/db.js:1:2)'),
  ),
])('these are one group: %j', (...forms) => {
  expect(of(forms[0])).toBeDefined();
  expect(new Set(forms.map(of)).size).toBe(1);
});

test('requests differ by method and route, dead clicks by element, and numbered errors by number', () => {
  const forms = [
    refused('POST', '/api/pay'),
    refused('PUT', '/api/pay'),
    refused('POST', '/api/avatar'),
    dead('Export'),
    dead('Print'),
    ...[418, 185].map((number) => ({ name: 'Error', text: `Minified React error #${number}; visit` })),
  ];
  expect(new Set(forms.map(of)).size).toBe(forms.length);
});

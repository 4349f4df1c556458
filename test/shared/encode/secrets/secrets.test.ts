import { expect, test } from 'vitest';
import { capture, FAILED, written } from '../../../support/capture.js';

const JWT = 'eyJhbGciOiJIUzI1NiJ9.eyJzdWIiOiIxIn0.c2lnbmF0dXJl';
const words = (text) => text.trim().split(/\s+/);

test.each(
  words(`password PASSWORD newPassword user_password passwordHash password_confirmation passwd pwd pass
    token access_token refreshToken X-CSRF-Token id.token secret clientSecret AWS_SECRET_ACCESS_KEY
    apiKey api_key X-API-Key privateKey authorization Proxy-Authorization auth cookie Set-Cookie cookies
    card cardNumber credit_card creditCardNumber cvv ssn credentials`),
)('the key %s is redacted at any depth', (key) => {
  expect(written([{ inner: { [key]: { any: 'thing' } } }])).toEqual([{ inner: { [key]: '[Redacted]' } }]);
});

test.each(
  words(`passenger bypass compass passwordPolicy tokenCount maxTokens tokenizer secretary author authorized
    authorizationStatus cookieConsent discard cardinality cardType wildcard key keyboard sessionId shipping`),
)('the look-alike key %s is kept', (key) => {
  expect(written({ [key]: 'kept' })).toEqual({ [key]: 'kept' });
});

test.each([
  [`signed in with ${JWT}.`, 'signed in with [Redacted]'],
  ['sent Bearer abc123.def-456 to the API', 'sent Bearer [Redacted] to the API'],
  ['Authorization: Basic dXNlcjpwYXNz\nnext', 'Authorization: [Redacted]\nnext'],
  ['Cookie: a=1; sid=2', 'Cookie: [Redacted]'],
  ['postgres://app:p@ss@db.example/loans', 'postgres://[Redacted]@db.example/loans'],
  ['/a?page=2&access_token=abc&b=1#id_token=x', '/a?page=2&access_token=[Redacted]&b=1#id_token=[Redacted]'],
  ['/a?key=k&X-Amz-Signature=s&sig=t', '/a?key=[Redacted]&X-Amz-Signature=[Redacted]&sig=[Redacted]'],
  ['/back?code=SplxlOBeZQQYbYS6WxSbIA', '/back?code=[Redacted]'],
  ['/in?next=/b?token=abc', '/in?next=/b?token=[Redacted]'],
  ['/in?next=%2Fb%3Ftoken%3Dabc', '/in?next=%2Fb%3Ftoken%3D[Redacted]'],
  ['/in?user[password]=abc', '/in?user[password]=[Redacted]'],
  ['Server=db;Password=hunter2;Pool=5', 'Server=db;Password=[Redacted];Pool=5'],
  [
    'body {"password": "a \\" b","cvv":123,"n":1}',
    'body {"password": "[Redacted]","cvv":"[Redacted]","n":1}',
  ],
])('the secret in %j is scrubbed', (text, scrubbed) => {
  expect(written(text)).toBe(scrubbed);
});

test.each([
  'the bearer of bad news',
  'the Basic plan',
  'mail ann@shop.example',
  'https://cdn.example/@scope/a@1.0/b.js?code=locpip001&page=2',
  'onClick@https://shop.example/app.js:1:2',
  'token expired',
])('%j is left alone', (text) => {
  expect(written(text)).toBe(text);
});

test('messages, context, stacks, keys, ids and what a processor adds are all covered', () => {
  const processors = [(record) => void (record.context.apiKey = 'c2lnbmF0dXJl')];
  const { log, lines } = capture({ context: { link: `/a?token=${JWT}` }, processors, level: 'debug' });
  log
    .child({ userId: JWT })
    .error(`with ${JWT}`, { [JWT]: 1 }, new Error(`with ${JWT}`, { cause: new URL(`https://a:${JWT}@b`) }));
  log.debug('%s', JWT, { nested: { password: 'c2lnbmF0dXJl' } });
  log.info('form', { form: new URLSearchParams({ password: 'c2lnbmF0dXJl' }) });
  expect(lines).toHaveLength(3);
  expect(lines.join()).not.toContain('c2lnbmF0dXJl');
});

test('a cut through a secret does not leave its first half', () => {
  expect(written('db://app:hunter2hunter2@host', { limits: { stringLength: 16 } })).not.toContain('hunter');
});

test('redact adds keys, paths and patterns, and exempts keys', () => {
  const redact = {
    keys: ['dateOfBirth'],
    paths: ['value.cards[*].holder'],
    patterns: [/\d{3}-\d{4}/],
    allow: ['pageToken'],
  };
  const data = {
    date_of_birth: 1,
    cards: [{ holder: 'Ann' }],
    holder: 'kept',
    note: '555-0100 or 555-0101',
    page_token: 'kept',
    token: 1,
    url: '/a?pageToken=kept&dateOfBirth=1',
  };
  expect(written(data, { redact })).toEqual({
    ...data,
    date_of_birth: '[Redacted]',
    cards: [{ holder: '[Redacted]' }],
    note: '[Redacted] or [Redacted]',
    token: '[Redacted]',
    url: '/a?pageToken=kept&dateOfBirth=[Redacted]',
  });
});

test('redact takes one list of keys and paths, or false', () => {
  expect(written({ a: { b: 1, c: 2, d: 3 } }, { redact: ['b', 'value.a.c'] }).a).toEqual({
    b: '[Redacted]',
    c: '[Redacted]',
    d: 3,
  });
  expect(written({ password: JWT }, { redact: false })).toEqual({ password: JWT });
});

// A search that is not linear would run for minutes on these, and meet the suite's timeout.
test.each([
  'a',
  'eyJ',
  '-eyJabcdefg',
  '://',
  'a://b',
  'bearer ',
  ' ',
  '=',
  'a=',
  '"a":',
  '?sig',
  '%26',
  'token="\\',
])('scrubbing gets through half a megabyte of %j', (unit) => {
  const { log, lines } = capture({ limits: { stringLength: 4e6, recordBytes: 2e7 } });
  log.emit(FAILED, { text: `=bearer ${unit.repeat(5e5 / unit.length)} token=SECRET` });
  expect(lines).toHaveLength(1);
  expect(lines[0].includes('SECRET')).toBe(false);
});

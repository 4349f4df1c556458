import { describe, expect, test } from 'vitest';
import { createEncoder } from '../../../../src/shared/encode/encoder.js';
import { recordOf, written } from '../../../support/capture.js';
import { PREFIXED_TOKENS, SHAPED_SECRETS } from '../../../support/dummy-secrets.js';

const MASK = '[Redacted]';
const words = (text) => text.trim().split(/\s+/);

const page = createEncoder({});
const inPage = (value) => JSON.parse(page.data({ value }, page.limits)).value;

describe.each([
  ['on a server', written],
  ['in a page', inPage],
])('%s', (_, write) => {
  test.each(Object.entries(SHAPED_SECRETS))(
    'a secret of the kind "%s" is masked in a sentence',
    (_, [text, part]) => {
      expect(write(`sent ${text} twice`)).toMatch(/^sent .*\[Redacted].* twice$/);
      expect(write(`sent ${text} twice`)).not.toContain(part);
    },
  );

  test.each([
    "{ password: '§', user: 'ann' }",
    'X-Api-Key: § and more',
    'password = §',
    'deploy --token § --force',
    '<user>ann</user><password>§</password>',
    '{"body":"{\\"password\\":\\"§\\",\\"n\\":1}"}',
    'state=%7B%22password%22%3A%22§%22%7D&page=2',
    'DB_PASS=§ npm start',
    'wrong password: § for ann',
  ])('only the secret in %j is masked', (template) => {
    expect(write(template.replace('§', 'plum'))).toBe(template.replace('§', MASK));
  });

  test.each([
    'Failed authorization: user 7 lacks role admin',
    'Unexpected token: punc',
    'Unexpected token: punc (.)',
    'SET password=$1,name=$2',
    'Failed to reset password: user not found',
    'POST /oauth/token: 401',
    'usage: login <token> [--password]',
    '{"token":null,"hasPassword":true,"apiKey":""}',
    'at 1735689600000 order 1234567812345670 cost 0.4242424242424242',
    'id 3f2b8c1e-9a4d-4e6f-8b7a-1c2d3e4f5a6b at da39a3ee5e6b4b0d3255bfef95601890afd80709',
    'at verify (/srv/node_modules/@auth/core/lib/token/refresh-handler.js:12:3)',
    'http://localhost:5173/@vite/client',
    'C:\\new\\token\\file.txt is 50% done',
  ])('%j is kept whole', (text) => {
    expect(write(text)).toBe(text);
  });

  test.each(
    words('DB_PASS STRIPE_KEY passwordRepeat connect.sid PHPSESSID JSESSIONID sessionid _shop_session'),
  )('the key %s is masked', (key) => expect(write({ [key]: 'plum' })).toEqual({ [key]: MASK }));

  test('a blank value shows that a credential is missing', () => {
    const data = { hasPassword: true, token: null, apiKey: '', issn: '2049-3630', PUBLIC_KEY: 'pk' };
    expect(write(data)).toEqual(data);
  });

  test.each([
    [['Authorization', '§']],
    [['Host', 'shop.example', 'X-Api-Key', '§']],
    [['deploy', '--token', '§']],
    [{ name: 'DB_PASSWORD', value: '§' }],
    [{ path: ['user', 'password'], input: '§' }],
  ])('a value that is named beside it is masked: %j', (template) => {
    const filled = (text) => JSON.parse(JSON.stringify(template).replace('§', text));
    expect(write(filled('plum'))).toEqual(filled(MASK));
  });

  test.each([
    [['id', 'email', 'password', 'name']],
    [['invalid token', 'retry']],
    [{ name: 'PORT', value: '80' }],
  ])('%j names no secret', (value) => expect(write(value)).toEqual(value));

  test("a validator's issue gives the rule and the path, and not the password", async () => {
    const v = await import('valibot');
    const schema = v.object({ password: v.pipe(v.string(), v.regex(/^\d+$/)) });
    const error = await v.parseAsync(schema, { password: 'plum', note: 'private' }).catch((thrown) => thrown);
    expect(write(error).issues).toMatchObject([{ type: 'regex', path: [{ key: 'password' }] }]);
    expect(JSON.stringify(write(error))).not.toMatch(/plum|private/);
  });
});

test.each([...Object.keys(PREFIXED_TOKENS), 'a JWT'])('%s is masked in the frames of a stack too', (kind) => {
  const [token, part] = SHAPED_SECRETS[kind];
  const frames = [`load (/srv/${token}/a.js:1:2)`, `Vault.${token} (/a.js:1:2)`, `file:///${token}:1:2`];
  for (const frame of frames)
    expect(written(`Error: no${`\n    at ${frame}`.repeat(4)}`)).not.toContain(part);
});

test('a key that the app lists masks even a blank value', () => {
  expect(written({ isPregnant: true }, { redact: ['isPregnant'] })).toEqual({ isPregnant: MASK });
});

describe('redact.censor', () => {
  const data = { cardNumber: '4000 1234', email: 'ann@shop.example', url: '/a?token=abcdefgh' };

  test('may be a text, which is escaped', () => {
    expect(written(data, { redact: { censor: '"*"' } })).toEqual({
      ...data,
      cardNumber: '"*"',
      url: '/a?token="*"',
    });
  });

  test('may be a function of the secret and its key', () => {
    const censor = (secret, key) => `${key ?? 'text'}…${secret.slice(-4)}`;
    expect(written(data, { redact: { censor, paths: ['value.email'] } })).toEqual({
      cardNumber: 'cardNumber…1234',
      email: 'email…mple',
      url: '/a?token=text…efgh',
    });
  });

  test.each([() => JSON.parse('{'), (secret) => secret])(
    'masks all of it if the function gives no text',
    (censor) => {
      expect(written({ password: { any: 1 } }, { redact: { censor } })).toEqual({ password: MASK });
    },
  );

  test('is refused if it is anything else', () => {
    expect(() => written(1, { redact: { censor: 5 } })).toThrow('redact.censor must be');
  });
});

describe("an app's rule follows a value that is moved:", () => {
  const err = Object.assign(new Error('refused'), { email: 'ann@shop.example', code: 'E1' });
  const logErr = (options) => recordOf((log) => log.error({ err, loanId: 7 }, 'failed'), options);

  test.each(['err.email', '*.email', 'email'])('the path %s, into the exception', (path) => {
    const record = logErr({ redact: { paths: [path] } });
    expect(record.exception).toMatchObject({ message: 'refused', email: MASK });
    expect(record.puilog001).toEqual({ loanId: 7 });
  });

  test('the key err itself', () => {
    expect(logErr({ redact: ['err'] }).exception).toEqual({ name: 'Error', message: MASK });
  });

  test('the serializer of err', () => {
    const { exception } = logErr({ serializers: { err: ({ code }) => ({ code }) } });
    expect(exception).toEqual({ name: 'Error', message: '', code: 'E1' });
  });

  test.each([
    ['its path', { redact: ['err.message'] }],
    ['the key err', { redact: ['err'] }],
    ['a serializer', { serializers: { err: () => ({ message: MASK }) } }],
  ])("%s, from the error's message into the record's and the stack", (_, options) => {
    const record = recordOf((log) => log.error({ err }), options);
    expect(record.message).toBe(MASK);
    expect(JSON.stringify(record)).not.toContain('refused');
  });

  test('a path, into the texts that quote its value', () => {
    const quoting = Object.assign(new Error('ann@shop.example is unknown'), { email: 'ann@shop.example' });
    const record = recordOf((log) => log.error({ err: quoting }), { redact: ['err.email'] });
    expect(record.message).toBe(`${MASK} is unknown`);
    expect(JSON.stringify(record)).not.toContain('ann@');
  });

  test('a path, into args', () => {
    const options = { redact: { paths: ['user.email'] } };
    const record = recordOf((log) => log.info({ user: 1 }, { user: { email: 'ann' } }), options);
    expect(record.puilog001.args).toEqual([{ user: { email: MASK } }]);
  });

  test('a path, into the body of a reply', () => {
    const failure = Object.assign(new Error('422'), {
      config: { method: 'get', url: '/me' },
      response: { status: 422, data: { email: 'ann', reason: 'taken' } },
    });
    const options = { redact: ['err.response.data.email'] };
    expect(recordOf((log) => log.error({ err: failure }), options).exception.body).toBe(
      `{"email":"${MASK}","reason":"taken"}`,
    );
  });
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createEncoder } from '../../../../src/shared/encode/encoder.js';
import { anyShapePattern, SIGN_OF_SHAPE } from '../../../../src/shared/encode/secrets/shapes.js';
import { SERVER_ENCODING } from '../../../../src/shared/encode/server/encoding.js';
import { SHAPED_SECRETS } from '../../../support/dummy-secrets.js';
import * as released from './released/redaction-1.js';

const RUNS = { seed: 14, numRuns: Number(process.env.PROPERTY_RUNS ?? 1000) };
const SECRET = 'Zq7Kw2';
const words = (text) => text.trim().split(/\s+/);

const scrubWith = (encoder) => (text) => JSON.parse(encoder.text(text, Infinity));
const onServer = scrubWith(createEncoder({}, SERVER_ENCODING));
const inPage = scrubWith(createEncoder({}));

const RELEASED_NAMES = words(`password newPassword user_password passwd pwd passphrase token access_token
  X-CSRF-Token clientSecret jwt credentials apiKey X-Api-Key AWS_SECRET_ACCESS_KEY authorization Authorization
  Cookie Set-Cookie cardNumber cvv cvc ssn pass auth card pin otp passwordHash token2`);
const name = fc.constantFrom(
  ...RELEASED_NAMES,
  ...words('DB_PASS STRIPE_KEY passwordRepeat PHPSESSID JSESSIONID connect.sid sessionid _shop_session'),
);

const bare = fc.constantFrom(SECRET, `${SECRET}!*`, `é-${SECRET}`, `null${SECRET}`, `$1${SECRET}`);
const quoted = fc.oneof(bare, fc.constantFrom(`a b ${SECRET}`, `a&b;c,} ${SECRET}`));
const anyValue = fc.oneof(quoted, fc.constant(`a"b'c\\ ${SECRET}`));
const SYNTAXES = [
  [bare, (key, value) => `${key}=${value}`],
  [bare, (key, value) => `/in?a=1&user[${key}]=${value}&b=2`],
  [bare, (key, value) => `${key} = ${value}`],
  [bare, (key, value) => `${key}: ${value}`],
  [bare, (key, value) => `run --${key} ${value} --force`],
  [bare, (key, value) => JSON.stringify([`--${key}`, value])],
  [quoted, (key, value) => `{ ${key}: '${value}' }`],
  [quoted, (key, value) => `${key}="${value}"`],
  [quoted, (key, value) => `'${key}' => '${value}'`],
  [quoted, (key, value) => `<${key}>${value}</${key}>`],
  [quoted, (key, value) => `<ns:${key} type="text"><![CDATA[${value}]]></ns:${key}>`],
  [anyValue, (key, value) => new URLSearchParams({ [key]: value }).toString()],
  [anyValue, (key, value) => JSON.stringify({ [key]: value }, null, 1)],
  [anyValue, (key, value) => JSON.stringify({ [key]: { first: [1], second: value } })],
  [anyValue, (key, value) => JSON.stringify({ name: key, value })],
];
const inHtml = (text) => `<input data-state="${text.replaceAll('&', '&amp;').replaceAll('"', '&quot;')}">`;
const WRAPPERS = [
  (text) => JSON.stringify({ body: text }),
  (text) => `/next?to=${encodeURIComponent(text)}&page=2`,
  (text) => new URLSearchParams({ state: text }).toString(),
  (text) => `Request failed (${text} ) twice`,
  (text) => `Error: ${text}${'\n    at save (/srv/node_modules/@acme/db/index.js:1:2)'.repeat(3)}`,
];

/** Texts that hold a secret, each with the part of it that must not be written. */
const hiddenSecret = fc
  .tuple(
    fc.oneof(
      { arbitrary: fc.constantFrom(...Object.values(SHAPED_SECRETS)), weight: 5 },
      ...SYNTAXES.map(([values, write]) => fc.tuple(name, values).map((pair) => [write(...pair), SECRET])),
    ),
    fc.array(fc.constantFrom(...WRAPPERS, inHtml), { maxLength: 4 }),
  )
  .map(([[text, part], layers]) => [layers.reduce((inner, wrap) => wrap(inner), text), part]);

const SIGNS = [
  ...words(`= = : : ": ":" "=" " ' & ? # ; , / \\ @ :// ]= [ { } < > -- - . + %3D %26 %3F %20 % $ é`),
  ...words('bearer Bearer basic key sig code X-Amz-Signature eyJabcdefgh. user 4242 db.example'),
  ...[' ', ' ', ': ', '\n', '\t', '\n    at f (/a.js:1:2)'],
];
/** Names, signs and numbered markers, in any order. */
const jumble = fc
  .array(
    fc.oneof(
      fc.constantFrom(...RELEASED_NAMES),
      fc.constantFrom(...SIGNS),
      fc.constantFrom(...SIGNS),
      fc.constant(''),
    ),
    {
      maxLength: 14,
      size: 'max',
    },
  )
  .map((parts) => parts.map((part, index) => part || `Zq${index}Kw`).join(''));

test.each([
  ['a server', onServer],
  ['a page', inPage],
])('in %s, a secret in any syntax and under any layers of encoding never comes out', (_, scrub) => {
  fc.assert(
    fc.property(hiddenSecret, ([text, part]) => {
      expect(text).toContain(part);
      expect(scrub(text)).not.toContain(part);
    }),
    RUNS,
  );
});

test('scrubbing twice changes nothing', () => {
  const texts = fc.oneof(
    hiddenSecret.map(([text]) => text),
    jumble,
  );
  fc.assert(
    fc.property(texts, (text) => void expect(onServer(onServer(text))).toBe(onServer(text))),
    RUNS,
  );
});

test("a server's shortcuts give what a page's full search does", () => {
  const options = { redact: ['dateOfBirth', 'id'] };
  const own = [createEncoder(options, SERVER_ENCODING), createEncoder(options)].map(scrubWith);
  const texts = fc.oneof(
    hiddenSecret.map(([text]) => text),
    jumble,
    fc.string({ unit: 'binary' }),
  );
  fc.assert(
    fc.property(texts, fc.constantFrom('', ' date_of_birth=1', ' id: 1'), (text, ending) => {
      // A server does not let a secret with no end run on into the frames of a stack.
      const heading = text.split('\n    at ')[0];
      for (const [quick, full] of [[onServer, inPage], own])
        expect(quick(heading + ending)).toBe(full(heading + ending));
    }),
    RUNS,
  );
});

const SHORTEST_SHAPES = words(`SG.0123456789 hvs.a123456789 ya29.a123456789 AIza0123456789 ghp_a123456789
  pypi-Ag0123456789 token/0123456789ab`);

test("a server's shortcuts miss none of the shortest tokens, wherever in a text they stand", () => {
  for (const token of SHORTEST_SHAPES)
    for (const text of [token, `é ${token}`, `${token} é`, `${'a '.repeat(30)}(${token})`])
      expect(onServer(text)).toContain('[Redacted]');
});

test('every text that has a known shape shows the sign that starts the search for shapes', () => {
  const anyShape = anyShapePattern();
  const shortest = [...SHORTEST_SHAPES, 'eyJ012345'];
  const texts = [...Object.values(SHAPED_SECRETS).map(([text]) => text), ...shortest];
  const shaped = [...texts, ...fc.sample(jumble, RUNS)].filter((text) => anyShape.test(text));
  expect(shaped).toEqual(expect.arrayContaining(shortest));
  expect(shaped.filter((text) => !SIGN_OF_SHAPE.test(text))).toEqual([]);
});

// The markers are neither prose nor blank, so none of the first release's false alarms can hide one.
test('whatever the first release masks in a text stays masked', () => {
  let maskedByRelease = 0;
  fc.assert(
    fc.property(jumble, (text) => {
      const [before, now] = [released.scrub(text), onServer(text) + inPage(text)];
      for (const marker of text.match(/Zq\d+Kw/g) ?? []) {
        if (before.includes(marker)) continue;
        maskedByRelease++;
        expect(now).not.toContain(marker);
      }
    }),
    { ...RUNS, numRuns: 5 * RUNS.numRuns },
  );
  expect(maskedByRelease).toBeGreaterThan(100);
});

test('whatever key the first release masks stays masked, apart from issn', () => {
  const encoder = createEncoder({});
  const part = fc.constantFrom(
    ...RELEASED_NAMES,
    ...words('user X public PUBLIC_KEY _ - . value header 1 s'),
    ' ',
  );
  fc.assert(
    fc.property(fc.array(part, { maxLength: 3 }), (parts) => {
      const key = parts.join('');
      if (released.isSecretKey(key))
        expect(encoder.data({ [key]: SECRET }, encoder.limits)).not.toContain(SECRET);
    }),
    RUNS,
  );
});

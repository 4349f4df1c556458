import { pino } from 'pino';
import { expect, test } from 'vitest';
import { recordOf } from '../../support/capture.js';

const DATA = {
  headers: { 'x-account': 1, 'x.zone': 2, accept: 3 },
  'home-address': { street: 4, city: 5 },
  cards: [{ holder: 6 }, { holder: 7 }],
  byEmail: { 'ann@example.com': { name: 8, role: 9 } },
};

const dataOf = (data, redact) => recordOf((log) => log.info(data), { redact }).puilog001;

function writtenByPino(data, redact) {
  const lines = [];
  pino({ redact, base: null, timestamp: false }, { write: (line) => lines.push(line) }).info(data);
  return { ...JSON.parse(lines[0]), level: undefined };
}

test.each([
  'headers.accept',
  'headers["x-account"]',
  "headers['x-account']",
  'headers["x.zone"]',
  'headers.*',
  '["home-address"].street',
  '*.street',
  '[*].street',
  'cards[*].holder',
  'cards[1].holder',
  'byEmail.*.name',
])('the path %s masks what it masks in pino', (path) => {
  const expected = writtenByPino(DATA, [path]);
  expect(JSON.stringify(expected)).toContain('[Redacted]');
  expect(dataOf(DATA, [path])).toEqual(expected);
});

test.each(['user.email', '*.email'])('the path %s also masks a key that is spelled with a dot', (path) => {
  expect(dataOf({ 'user.email': 'ann@example.com', 'user.id': 7 }, { paths: [path] })).toEqual({
    'user.email': '[Redacted]',
    'user.id': 7,
  });
});

test('a censor is given the whole key, dots included', () => {
  const redact = { paths: ['headers.*'], censor: (_, key) => key };
  expect(dataOf({ headers: { 'x.zone': 2 } }, redact)).toEqual({ headers: { 'x.zone': 'x.zone' } });
});

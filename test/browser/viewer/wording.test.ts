import { expect, test } from 'vitest';
import { distinctWordings } from '../../../src/browser/viewer/errors/wording.js';

const group = (fingerprint, message, where = {}) => ({
  fingerprint,
  where,
  latest: { record: { appName: 'shop', message, exception: { name: 'Error', message } } },
});

test('only groups that would read alike show their fingerprints', () => {
  const long = 'long '.repeat(20);
  const wordings = distinctWordings([
    group('a', 'no rate', { page: '/loans' }),
    group('b', 'no rate', { page: '/queue' }),
    group('c', 'no rate', { page: '/queue' }),
    group('d', `${long} one`),
    group('e', `${long} two`),
  ]);
  expect(wordings.map(({ facts }) => new Map(facts).get('group'))).toEqual([undefined, 'b', 'c', 'd', 'e']);
});

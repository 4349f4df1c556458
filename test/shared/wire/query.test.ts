import { expect, test } from 'vitest';
import { fieldTerm, parseQuery } from '../../../src/shared/wire/query.js';

test.each([
  ['  loan  ', { field: undefined, text: 'loan', start: 2, end: 6 }],
  ['-a.b:"x y"*', { field: 'a.b', text: 'x y', isPrefix: true, isExcluded: true }],
  ['"user name"=ann', { field: 'user name', text: 'ann' }],
  ['url=https://a.example/?b=c', { field: 'url', text: 'https://a.example/?b=c' }],
  ['https://a.example/?b=c', { field: undefined, text: 'https://a.example/?b=c' }],
  ['12:30:05', { field: undefined, text: '12:30:05' }],
  ['n<=-1.5e3', { kind: 'number', field: 'n', comparison: '<=', bound: -1500 }],
])('reads %j as one term', (query, term) => {
  expect(parseQuery(query)).toMatchObject([term]);
});

test.each([
  ['a "b', 3, 'never closed'],
  ['"a"b', 4, 'a space must follow'],
  ['loanId=', 8, 'a value must follow ='],
  ['a = b', 3, 'a field must come just before ='],
  ['n>fast', 3, 'a number must follow >'],
  ['a*b', 2, '* can only end a term'],
  ['a -', 4, 'missing'],
  ['a '.repeat(33), 65, '32 terms'],
  ['a'.repeat(1001), 1001, '1000 characters'],
])('says where bad query %# is wrong', (query, character, reason) => {
  expect(() => parseQuery(query)).toThrow(`at character ${character}, `);
  expect(() => parseQuery(query)).toThrow(reason);
});

test.each(['', 'a b', '"', '\\', 'a*', '-1', '=', '>5'])('writes a term that reads back as %j', (text) => {
  for (const field of ['a.b', text || 'c', '404'])
    expect(parseQuery(fieldTerm(field, text))).toMatchObject([
      { field, text, isPrefix: false, isExcluded: false },
    ]);
});

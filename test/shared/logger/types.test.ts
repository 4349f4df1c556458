import { expect, test } from 'vitest';
import { typeErrorsIn } from '../../support/type-check.js';

test('right calls compile, and wrong calls do not', () => {
  expect(typeErrorsIn([`${import.meta.dirname}/fixtures/calls.ts`])).toBe('');
});

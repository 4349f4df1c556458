import fc from 'fast-check';
import { expect, test } from 'vitest';
import { byteLength } from '../../../src/shared/encode/text.js';

test('byteLength agrees with UTF-8 for any text, lone surrogates included', () => {
  const edges = fc.constantFrom(...'\x7f\x80\u07ff\u0800\uffff😀', '\ud83d', '\ude00');
  const text = fc.string({ unit: fc.oneof(edges, fc.string({ unit: 'binary', maxLength: 1 })) });
  const agrees = (each) => void expect(byteLength(each)).toBe(Buffer.byteLength(each));
  fc.assert(fc.property(text, agrees), { seed: 1, numRuns: 500 });
});

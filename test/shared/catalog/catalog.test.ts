import * as v from 'valibot';
import { expect, test } from 'vitest';
import { z } from 'zod';
import { builtInCatalog } from '../../../src/shared/catalog/built-in.js';
import { defineCatalog } from '../../../src/shared/entries/edge.js';
import { FAILED, recordOf } from '../../support/capture.js';

test.each([
  [{ a: { ...FAILED, code: 'locpip01' } }, 'a.code must be 6 letters or digits'],
  [{ a: { ...FAILED, code: 'loc-ip001' } }, 'a.code must be 6 letters or digits'],
  [{ a: FAILED, b: FAILED }, 'b.code must be unique, but a also has locpip001'],
  [{ a: { ...FAILED, severity: 'fatal' } }, 'a.severity must be'],
  [{ a: { ...FAILED, schema: {} } }, 'a.schema must be a Standard Schema'],
  [{ a: { ...FAILED, pii: 'email' } }, 'a.pii must be'],
])('defineCatalog refuses %j', (catalog, message) => {
  expect(() => defineCatalog(catalog)).toThrow(message);
});

test.each([
  ['zod', z.object({ loan: z.object({ id: z.string() }) })],
  ['valibot', v.object({ loan: v.object({ id: v.string() }) })],
])('data that fails a %s schema is still logged, and flagged', (_, schema) => {
  const emit = (data) => recordOf((log) => log.emit({ ...FAILED, schema }, data));
  expect(emit({ loan: { id: '1' }, extra: 1 })).not.toHaveProperty('context');
  expect(emit({ loan: { id: 1 } })).toMatchObject({
    locpip001: { loan: { id: 1 } },
    context: { invalidData: 'loan.id' },
  });
  expect(emit(undefined).context).toEqual({ invalidData: '(root)' });
});

test('a schema that rejects asynchronously does no harm', () => {
  const schema = { '~standard': { validate: () => Promise.reject(new Error('late')) } };
  expect(recordOf((log) => log.emit({ ...FAILED, schema }, { a: 1 })).locpip001).toEqual({ a: 1 });
});

test.each([undefined, false])('pii fields are masked when redact is %s', (redact) => {
  const type = { ...FAILED, pii: ['email', 'borrowers.*.name'] };
  const data = { email: 'a@b.example', name: 'Loan', borrowers: [{ name: 'Ann', age: 40 }] };
  expect(recordOf((log) => log.emit(type, data), { redact }).locpip001).toEqual({
    email: '[Redacted]',
    name: 'Loan',
    borrowers: [{ name: '[Redacted]', age: 40 }],
  });
});

test('the built-in catalog is valid, and describes every type', () => {
  for (const type of Object.values(defineCatalog(builtInCatalog))) {
    expect(type).toMatchObject({
      code: expect.stringMatching(/^pui(log|brw|srv)/),
      description: expect.any(String),
    });
  }
});

import fc from 'fast-check';
import { inspect } from 'node:util';
import { expect, test } from 'vitest';
import { capture, FAILED, written } from '../../support/capture.js';

const RUNS = { seed: 1, numRuns: 400 };
const anyText = fc.string({
  unit: fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code)),
  maxLength: 600,
  size: 'max',
});
const anything = fc.anything({
  key: fc.oneof(
    fc.string(),
    fc.constantFrom('__proto__', 'toJSON', 'message', 'err', 'cause', 'constructor', 'headers'),
  ),
  values: [anyText, fc.double(), fc.boolean(), fc.constantFrom(null, undefined, Symbol.iterator, Math.max)],
  withBigInt: true,
  withBoxedValues: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withNullPrototype: true,
  withSparseArray: true,
  withTypedArray: true,
});
const anyValue = fc.oneof(
  anything,
  fc.tuple(anyText, anything, anything).map(([message, cause, detail]) => {
    const error = Object.assign(new Error(message, { cause }), { detail });
    return Object.assign(error, { self: [error] });
  }),
);

test('any value gives one valid line within the limit, and is left as it was', () => {
  const sizes = fc.constantFrom(1024, 2000, 32_768);
  fc.assert(
    fc.property(anyValue, anyValue, sizes, (first, second, recordBytes) => {
      const before = inspect([first, second], { depth: null });
      const captured = capture({ level: 'trace', limits: { recordBytes } });
      const { log } = captured;
      log.emit(FAILED, first, second);
      log.error(first, second);
      log.debug('%s', first, second);
      log.child({ context: first, extra: second }).info(second, first);

      expect(captured.records).toHaveLength(4);
      for (const line of captured.lines) expect(Buffer.byteLength(line)).toBeLessThanOrEqual(recordBytes);
      expect(inspect([first, second], { depth: null })).toBe(before);
    }),
    RUNS,
  );
});

test('plain JSON within the limits comes back equal', () => {
  fc.assert(
    fc.property(fc.json({ maxDepth: 8, stringUnit: 'binary' }), (json) => {
      expect(written(JSON.parse(json))).toEqual(JSON.parse(json));
    }),
    RUNS,
  );
});

import { decodeTime, isValid } from 'ulid';
import { expect, test } from 'vitest';
import { newRecordId } from '../../../src/shared/record/ids.js';

test('ids are rising ULIDs on any clock that a test may set', () => {
  const times = [0, 0, -5, 1000.5, NaN, 1000.75, 2000, 1999];
  const ids = times.flatMap((time) => Array.from({ length: 1500 }, () => newRecordId(time)));
  expect(ids.every(isValid)).toBe(true);
  expect(ids).toEqual([...new Set(ids)].sort());
  expect(decodeTime(newRecordId(5000.5))).toBe(5000);
});

test("an id's random part is new in each millisecond", () => {
  const randomParts = Array.from({ length: 1000 }, (_, step) => newRecordId(10_000 + step).slice(10));
  expect(new Set(randomParts).size).toBe(1000);
});

import { expect, test } from 'vitest';
import { createBatches } from '../../../../src/browser/delivery/storage/batches.js';
import { createLocks } from '../../../../src/browser/delivery/storage/locks.js';
import { takeOverStored } from '../../../../src/browser/delivery/storage/takeover.js';

const STORED = { key: 'lock batch', lines: ['a line'] };

/** What a takeover adopts if its lock is given up during the read, which no browser can be made to time. */
async function adoptedWhenLockIsLost({ pageStays }) {
  const locks = createLocks();
  const adopted = [];
  let reads = 0;
  async function read() {
    reads++;
    if (reads === 1) locks.release('lock');
    return [STORED];
  }
  await takeOverStored({
    batches: createBatches(),
    database: { isOpen: () => true, keys: async () => [STORED.key], read },
    fallback: { keys: () => [] },
    locks,
    isActive: () => pageStays || reads === 0,
    adopt: (lines) => adopted.push(...lines),
    onTaken() {},
  });
  return adopted;
}

test('a takeover starts again if an earlier one gives up the lock that they share', async () => {
  expect(await adoptedWhenLockIsLost({ pageStays: true })).toEqual(STORED.lines);
});

test('a page that leaves during a takeover adopts nothing', async () => {
  expect(await adoptedWhenLockIsLost({ pageStays: false })).toEqual([]);
});

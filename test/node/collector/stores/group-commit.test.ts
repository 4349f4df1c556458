import { setImmediate as nextTick } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { createGroupCommit } from '../../../../src/node/collector/stores/group-commit.js';

function recording(intervalMs) {
  const groups = [];
  const commits = createGroupCommit(async (writes) => {
    groups.push(writes);
    await nextTick();
    await nextTick();
    if (writes.includes('bad')) throw new Error('the disk is full');
    return writes.map((write) => write.toUpperCase());
  }, intervalMs);
  return { groups, ...commits };
}

test('the writes that arrive during a commit share the next, and each gets its own result', async () => {
  const { add, groups } = recording();
  const first = add('a');
  await nextTick();
  expect(await Promise.all([first, add('b'), add('c')])).toEqual(['A', 'B', 'C']);
  expect(groups).toEqual([['a'], ['b', 'c']]);
});

test('a failed commit rejects all of its writes, and none that come later', async () => {
  const { add } = recording();
  const outcomes = await Promise.allSettled([add('a'), add('bad')]);
  expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'rejected']);
  expect(await add('b')).toBe('B');
});

test('a write waits for the interval, unless the store is drained', async () => {
  const { add, drain, groups } = recording(3_600_000);
  await add('a');
  const second = add('b');
  await nextTick();
  expect(groups).toEqual([['a']]);
  await drain();
  expect(await Promise.race([second, 'unanswered'])).toBe('B');
});

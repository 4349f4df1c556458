import { rmSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { CLI, manyRecords, scratchFolder, startCollect } from '../../../../support/collector.js';
import { canMountSmallDisk, mountSmallDisk } from '../../../../support/small-disk.js';

const PATIENTLY = { timeout: 60_000, interval: 200 };
const newBatch = () =>
  manyRecords(200, (index) => ({ userId: index < 100 ? 'ann' : 'bob', message: 'loan '.repeat(200) }));
const healthOf = async ({ request }) => (await request('/v1/health')).status;

const starterOn =
  ({ folder, enter }) =>
  (...flags) =>
    startCollect(['--store', `sqlite:${folder}/logs.db`, ...flags], {
      command: [...enter, process.execPath, CLI],
    });

/** Sends until a batch is refused, and gives those that were acknowledged. */
async function fill(collector) {
  const acknowledged = [];
  for (;;) {
    const batch = newBatch();
    const { status } = await collector.post(batch);
    if (status !== 200) {
      expect([status, await healthOf(collector)]).toEqual([503, 503]);
      return acknowledged;
    }
    acknowledged.push(...batch);
  }
}

async function expectRecovery(collector) {
  await expect.poll(async () => (await collector.post(newBatch())).status, PATIENTLY).toBe(200);
  await expect.poll(() => healthOf(collector), PATIENTLY).toBe(200);
}

async function expectRecoveryAfterRestart(start, signal) {
  const first = await start();
  const acknowledged = await fill(first);
  first.child.kill(signal);
  await first.exited;

  const second = await start();
  expect(await second.find()).toEqual(acknowledged);
  await fill(second);
  second.child.kill(signal);
  await second.exited;

  const third = await start('--retain-size', '2MB');
  await expectRecovery(third);
  await expect.poll(() => third.output.stderr, PATIENTLY).toContain('retention deleted');
}

test('at its limit of file size, a store recovers once it is started with less to retain', async () => {
  const enter = ['bash', '-c', 'ulimit -f 6000 && exec "$@"', 'bash'];
  await expectRecoveryAfterRestart(starterOn({ folder: scratchFolder(), enter }), 'SIGKILL');
});

describe.runIf(canMountSmallDisk())('on a disk of 12 MB', () => {
  const takeAllRoom = ({ outside }) =>
    expect(() => writeFileSync(`${outside}/other`, Buffer.alloc(12 * 1024 ** 2))).toThrow('ENOSPC');

  test.each(['SIGTERM', 'SIGKILL'])(
    'a full store loses nothing, and after %s recovers once it is started with less to retain',
    async (signal) => expectRecoveryAfterRestart(starterOn(await mountSmallDisk(12)), signal),
  );

  test('a store recovers even if another program has taken the last of the room', async () => {
    const disk = await mountSmallDisk(12);
    const first = await starterOn(disk)();
    await fill(first);
    first.child.kill('SIGTERM');
    await first.exited;
    takeAllRoom(disk);
    await expectRecovery(await starterOn(disk)('--retain-size', '2MB'));
  });

  test('a full store can still erase', async () => {
    const collector = await starterOn(await mountSmallDisk(12))();
    const { length } = await fill(collector);
    expect(await collector.get('records', { userId: 'ann' }, 'DELETE')).toEqual({ erased: length / 2 });
    await expectRecovery(collector);
  });

  test('a running collector recovers when another program gives the room back', async () => {
    const disk = await mountSmallDisk(12);
    const collector = await starterOn(disk)();
    await collector.send(newBatch());
    takeAllRoom(disk);
    await fill(collector);
    rmSync(`${disk.outside}/other`);
    await expectRecovery(collector);
    expect(collector.output.stderr).toMatch(/disk is full[^]*works again/);
  });
});

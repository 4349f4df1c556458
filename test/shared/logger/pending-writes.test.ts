import { setImmediate as nextTurn } from 'node:timers/promises';
import { queryObjects } from 'node:v8';
import { expect, test } from 'vitest';
import { capture } from '../../support/capture.js';

/** A logger whose every write waits until the test calls its entry in `finishers`. */
function loggerWithManualWrites() {
  const finishers = [];
  const write = () => new Promise((resolve) => finishers.push(resolve));
  return { finishers, log: capture({ transports: [{ write }] }).log };
}

test('a write that hangs keeps nothing of later writes, or of flushes that timed out', async () => {
  const hanging = new Promise(() => {});
  const write = (line) => (line.includes('hangs') ? hanging : Promise.resolve());
  const { log } = capture({ transports: [{ write }] });
  log.info('hangs');
  const promisesBefore = queryObjects(Promise);

  for (let count = 0; count < 2000; count++) log.info('later');
  await Promise.all(Array.from({ length: 500 }, () => log.flush(1)));
  await nextTurn();

  expect(queryObjects(Promise) - promisesBefore).toBeLessThan(100);
  expect(await log.flush(1)).toBe(false);
});

test('flush waits for every earlier write, in whatever order they end, and for no later one', async () => {
  const { log, finishers } = loggerWithManualWrites();
  log.info('first');
  log.info('second');
  let answer;
  void log.flush(60_000).then((isFlushed) => (answer = isFlushed));
  log.info('later, and ends');
  log.info('later, and hangs');

  finishers[2]();
  finishers[1]();
  await nextTurn();
  expect(answer).toBeUndefined();
  finishers[0]();
  await nextTurn();
  expect(answer).toBe(true);
});

test('flush succeeds again once a slow write has ended', async () => {
  const { log, finishers } = loggerWithManualWrites();
  log.info('slow');
  expect(await log.flush(1)).toBe(false);
  finishers[0]();
  expect(await log.flush()).toBe(true);
});

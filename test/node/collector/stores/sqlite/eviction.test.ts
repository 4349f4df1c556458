import { createCollector } from 'emlog/collector';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clientOf, manyRecords, scratchFolder, TOKEN } from '../../../../support/collector.js';

const KEEP_ALL = { days: Infinity, bytes: Infinity };
const large = (appName, severity, length) =>
  manyRecords(length, () => ({ appName, severity, message: 'x'.repeat(100_000) }));
const idsOf = (records) => records.map(({ id }) => id);

/** Stores the records, then lets a collector with this size to retain delete until it says what it did. */
async function evict(records, bytes) {
  const store = `sqlite:${scratchFolder()}/logs.db`;
  const filler = createCollector({ store, retention: KEEP_ALL });
  await clientOf(filler).send(records);
  await filler.close();

  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const collector = createCollector({ store, token: TOKEN, retention: { bytes } });
  onTestFinished(collector.close);
  await vi.waitFor(() => expect(warn).toHaveBeenCalled(), { timeout: 30_000 });
  const kept = await clientOf(collector).find();
  await collector.close();
  return { kept, said: warn.mock.calls.map(([line]) => line.replace(/^.*?Z /, '')) };
}

test("a flood of debug records costs neither another app's records nor its own app's errors", async () => {
  const spared = [
    ...large('loans', 'debug', 2),
    ...large('loans', 'error', 2),
    ...large('noisy', 'error', 1),
  ];
  const flood = large('noisy', 'debug', 28);
  const { kept, said } = await evict([...spared, ...flood], 2_000_000);

  const evicted = spared.length + flood.length - kept.length;
  expect(idsOf(kept)).toEqual(idsOf([...spared, ...flood.slice(evicted)]));
  expect(kept.length).toBeGreaterThan(15);
  expect(said).toEqual([
    `retention deleted ${evicted} records of "noisy" at debug, to stay within 2000000 bytes`,
  ]);
});

test('two heavy apps are brought down together', async () => {
  const { kept } = await evict([...large('one', 'info', 20), ...large('two', 'info', 16)], 2_000_000);
  const countOf = (app) => kept.filter(({ appName }) => appName === app).length;
  expect(Math.abs(countOf('one') - countOf('two'))).toBeLessThanOrEqual(1);
  expect(kept.length).toBeLessThan(20);
});

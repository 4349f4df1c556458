import { createCollector } from 'emlog/collector';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { clientOf, record, scratchFolder, TOKEN } from '../../../support/collector.js';

function mount(store) {
  const said = [];
  const warn = vi.spyOn(console, 'warn').mockImplementation((line) => said.push(line.replace(/^.*?Z /, '')));
  onTestFinished(() => warn.mockRestore());
  const collector = createCollector({ store: { check() {}, close() {}, ...store }, token: TOKEN });
  onTestFinished(collector.close);
  return { ...clientOf(collector), said };
}

test('each outage is reported once, even if it is like the last, and so is its end', async () => {
  const outcomes = ['fails', 'fails', 'works', 'works', 'fails'];
  const { post, said } = mount({
    async append() {
      if (outcomes.shift() === 'fails') throw new Error('no room');
      return { duplicates: 0 };
    },
  });
  while (outcomes.length) await post([record()]);
  expect(said).toEqual([
    'the store failed: no room (in append)',
    'the store works again (in append)',
    'the store failed: no room (in append)',
  ]);
});

test("a route's own failure is a 500, and is not blamed on the store", async () => {
  const { post, said } = mount({ append: async () => undefined });
  expect((await post([record()])).status).toBe(500);
  expect(said).toEqual([expect.stringMatching(/^a bug in POST \/v1\/emlog: TypeError/)]);
});

test('a SQLite writer whose thread has died is replaced', async () => {
  const started = once(process, 'worker');
  const collector = createCollector({ store: `sqlite:${scratchFolder()}/logs.db`, token: TOKEN });
  onTestFinished(collector.close);
  const { send, find, get } = clientOf(collector);
  const records = [record(), record()];
  await send([records[0]]);
  const [writer] = await started;
  await writer.terminate();

  await send([records[1]]);
  expect([await find(), await get('health')]).toEqual([records, { status: 'ok' }]);
});

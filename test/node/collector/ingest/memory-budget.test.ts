import { createCollector } from 'emlog/collector';
import { request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { clientOf, listen, record } from '../../../support/collector.js';

const MIB = 1024 ** 2;

async function serve(options) {
  const store = { append: async () => ({ duplicates: 0 }), check() {}, close() {} };
  const collector = createCollector({ store, ...options });
  const url = await listen(collector.handler);
  return { url, ...clientOf(url) };
}

test('stalled uploads give way once they hold too much, and shut out no other sender', async () => {
  const { url, send } = await serve();
  const mostOfABody = Buffer.alloc(7 * MIB, 'x');
  const answers = [];
  for (let count = 0; count < 14; count++) {
    const upload = request(`${url}/v1/emlog`, { method: 'POST', headers: { 'content-length': 8 * MIB } });
    onTestFinished(() => void upload.destroy());
    upload.on('error', () => {});
    upload.on('response', ({ statusCode, headers }) => answers.push([statusCode, headers['retry-after']]));
    upload.write(mostOfABody);
  }
  // Nine of them fit in 64 MiB.
  await expect.poll(() => answers.length, { timeout: 30_000 }).toBeGreaterThanOrEqual(5);
  expect(new Set(answers.map(String))).toEqual(new Set(['503,1']));
  expect(await send([record({ message: 'x'.repeat(MIB - 1000) })])).toMatchObject({ accepted: 1 });
});

test('a few large records count towards the rate by their bytes', async () => {
  const { post } = await serve({ limits: { recordsPerMinute: 100 } });
  const large = () => [record({ message: 'x'.repeat(500 * 1024) })];
  expect([(await post(large())).status, (await post(large())).status]).toEqual([200, 429]);
});

// The edge build in Cloudflare's runtime, which abandons a request's work when the request ends.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bundle } from '../../support/delivery-site.js';
import { faults, numbered, startFaultyCollector } from '../../support/faulty-collector.js';
import { installAside } from '../../support/install-aside.js';
import { APP } from '../../support/records.js';

test('overlapping requests in a Worker each flush their own records', async () => {
  const { Miniflare } = createRequire(join(installAside('miniflare@4'), 'package.json'))('miniflare');
  const collector = await startFaultyCollector();
  onTestFinished(collector.stop);
  collector.fault = faults.slow(50);
  const options = { ...APP, collector: { serverUrl: collector.url } };
  const worker = new Miniflare({
    cf: false,
    telemetry: { enabled: false },
    modules: true,
    compatibilityDate: '2025-01-01',
    handleRuntimeStdio: (stdout, stderr) => [stdout, stderr].forEach((stream) => stream.resume()),
    script: `${await bundle('shared')};
      const log = emlog.createLogger(${JSON.stringify(options)});
      export default {
        async fetch(request) {
          log.info(await request.text());
          return Response.json(await log.flush(15000));
        },
      };`,
  });
  onTestFinished(() => worker.dispose());

  const url = await worker.ready;
  const messages = numbered('request', 40);
  const flushes = messages.map(async (body, index) => {
    await new Promise((resolve) => setTimeout(resolve, index * 15));
    return (await fetch(url, { method: 'POST', body })).json();
  });
  expect(await Promise.all(flushes)).toEqual(messages.map(() => true));
  expect((await collector.messages()).sort()).toEqual(messages.toSorted());
});

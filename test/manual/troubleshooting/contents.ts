// The causes of a stack, a record or a value that is not as expected.
import { requestLogger } from 'emlog/node';
import express from 'express';
import { expect } from 'vitest';
import { listen, record, TOKEN } from '../../support/collector.js';
import { APP } from '../../support/records.js';
import {
  cause,
  eventually,
  isDelivered,
  openPage,
  recordsOf,
  sendPage,
  serverLog,
  startCollector,
} from './fixtures.js';

/** Stores an error, registers a map with these changes, and gives the original of the error's top frame. */
async function originalWith(changes) {
  const { send, get, request } = await startCollector({ isSearchable: true });
  const exception = {
    name: 'Error',
    message: 'no',
    stack: 'Error: no\n    at n (https://app.example/app-1a.js:1:1)',
  };
  const failure = record({ severity: 'error', exception });
  await send([failure]);
  const readOriginal = async () => (await get('stacks', { id: failure.id })).stacks[0].frames[0].original;
  expect(await readOriginal()).toBeUndefined();

  const { sourcesContent, ...place } = { sourcesContent: ['fail();'], file: 'app-1a.js', ...changes };
  const { appName, appVersion } = APP;
  const response = await request(`/v1/sourcemaps?${new URLSearchParams({ appName, appVersion, ...place })}`, {
    method: 'PUT',
    headers: { authorization: `Bearer ${TOKEN}` },
    body: JSON.stringify({ version: 3, sources: ['main.ts'], sourcesContent, names: [], mappings: 'AAAA' }),
  });
  expect(response.ok).toBe(true);
  return readOriginal();
}

cause('No maps are registered.', async () => {
  expect(await originalWith({})).toMatchObject({ file: 'main.ts', source: { lines: ['fail();'] } });
});

cause('The maps are under another name or version.', async () => {
  expect(await originalWith({ appVersion: `v${APP.appVersion}` })).toBeUndefined();
});

cause('The maps are of another build.', async () => {
  expect(await originalWith({ file: 'app-2b.js' })).toBeUndefined();
});

cause('The maps hold no source.', async () => {
  const original = await originalWith({ sourcesContent: undefined });
  expect(original).toMatchObject({ file: 'main.ts', line: 1 });
  expect(original.source).toBeUndefined();
});

cause('The script is from another origin.', async () => {
  const headers = { 'content-type': 'text/javascript', 'access-control-allow-origin': '*' };
  const src = await listen((req, res) => res.writeHead(200, headers).end("throw new Error('from the CDN')"));
  const page = await openPage();
  await page.evaluate(async (src) => {
    emlog.instrument(log);
    for (const crossOrigin of [null, 'anonymous'])
      await new Promise((onload) =>
        document.head.append(Object.assign(document.createElement('script'), { crossOrigin, src, onload })),
      );
  }, src);
  expect(await recordsOf(page)).toMatchObject([
    { code: 'puibrw003' },
    { exception: { stack: expect.stringContaining(src) } },
  ]);
});

cause('The framework caught the error.', async () => {
  const { log, records } = serverLog();
  await fetch(await listen(express().use(requestLogger(log), () => Promise.reject(new Error('failed')))));
  await eventually(() => records).toMatchObject([{ puisrv002: { status: 500 } }]);
  expect(records[0].exception).toBeUndefined();
});

cause('Repeats were folded.', async () => {
  const { url, find } = await startCollector({ isSearchable: true });
  const page = await openPage({ collector: url });
  await page.evaluate(() => Array.from({ length: 8 }, () => log.error('failed')));
  expect(await isDelivered(page)).toBe(true);
  expect(await find({ code: 'puilog001' })).toHaveLength(5);
  expect(await find({ code: 'puilog003' })).toMatchObject([{ puilog003: { count: 3 } }]);
});

cause('The server has no user.', async () => {
  const { log, records } = serverLog();
  const page = await openPage({}, express().get('/', sendPage).post('/api', requestLogger(log)));
  await page.evaluate(async () => {
    emlog.instrument(log);
    log.setUser('u-17');
    await fetch('/api', { method: 'POST' });
  });
  await eventually(() => records).toHaveLength(1);
  expect(records[0].userId).not.toBe('u-17');
});

function dataLoggedWith(options, data) {
  const { log, records } = serverLog(options);
  log.info('listed', data);
  return records[0].puilog001;
}

cause('A harmless value reads `[Redacted]`.', () => {
  const data = { nextPageToken: 'page-2' };
  expect(dataLoggedWith({}, data)).toEqual({ nextPageToken: '[Redacted]' });
  expect(dataLoggedWith({ redact: { allow: ['nextPageToken'] } }, data)).toEqual(data);
});

cause('A value ends in `[cut]`.', () => {
  const data = { note: 'n'.repeat(9000) };
  expect(dataLoggedWith({}, data).note).toMatch(/\[cut]$/);
  expect(dataLoggedWith({ limits: { stringLength: 10_000 } }, data)).toEqual(data);
});

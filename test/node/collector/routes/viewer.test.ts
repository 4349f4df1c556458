import { createCollector } from 'emlog/collector';
import express from 'express';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { describe, expect, onTestFinished, test } from 'vitest';
import { correctClocks } from '../../../../src/browser/viewer/timeline/clocks.js';
import {
  listen,
  NOON,
  record,
  runCollect,
  scratchFolder,
  startCollect,
  TOKEN,
} from '../../../support/collector.js';

function mount(options, create = createCollector) {
  const collector = create({ store: `file:${scratchFolder()}/logs`, token: TOKEN, ...options });
  onTestFinished(collector.close);
  return collector.handler;
}

/** Follows redirects, checks that all the page's files are there, and gives the path that it came to. */
async function viewerAt(address) {
  const page = await fetch(address);
  expect(page.headers.get('content-security-policy')).toMatch(/^default-src 'none'; (?!.*unsafe)/);
  const files = [...(await page.text()).matchAll(/(?:src|href)="(.+?)"/g)].map(
    ([, file]) => new URL(file, page.url),
  );
  expect(await Promise.all(files.map(async (file) => (await fetch(file)).status))).toEqual([200, 200, 200]);
  return page.url.slice(new URL(page.url).origin.length);
}

test('the viewer is found from the root and under a prefix, with or without a slash, also through require', async () => {
  const url = await listen(
    mount({ basePath: '/logs' }, createRequire(import.meta.url)('emlog/collector').createCollector),
  );
  for (const path of ['/logs', '/logs/', '/logs/v1/viewer', '/logs/v1/viewer/'])
    expect(await viewerAt(`${url}${path}?code=a`)).toBe('/logs/v1/viewer?code=a');
  expect(await viewerAt(await listen(mount()))).toBe('/v1/viewer');
});

test("a mounted collector leaves its host's pages alone, and has no viewer without a token", async () => {
  const app = express()
    .use('/logs', mount())
    .use('/ingest', mount({ token: undefined }))
    .use(mount());
  const url = await listen(app.use((_req, res) => res.end('host')));
  for (const path of ['/', '/viewer.js', '/logs', '/logs/', '/ingest/v1/viewer'])
    expect(await (await fetch(url + path)).text(), path).toBe('host');
  expect(await viewerAt(`${url}/logs/v1/viewer/`)).toBe('/logs/v1/viewer');
});

test('emlog collect prints the link, with the token only if it made that up', async () => {
  const [madeUp, given] = [runCollect([]), await startCollect()];
  const url = await madeUp.listening;
  const [, token] = /token: (\S+)/.exec(madeUp.output.stdout);
  expect(madeUp.output.stdout).toContain(`viewer: ${url}/v1/viewer#token=${token}\n`);
  expect(given.output.stdout).toContain(`viewer: ${given.url}/v1/viewer\n`);
});

test('emlog collect prints no link for a store that cannot be searched', async () => {
  const { output } = await startCollect(['--store', 'file:pages.ndjson']);
  expect(output.stdout).toContain('viewer: none, since this store cannot be searched\n');
});

test("the viewer's library is in the licence notices, once", () => {
  for (const format of ['esm', 'cjs'])
    expect(
      readFileSync(`dist/${format}/THIRD-PARTY-LICENSES.md`, 'utf8').match(/^## preact /gm),
    ).toHaveLength(1);
});

describe("the timeline's clocks", () => {
  const request = (url) => ({ locpip001: { method: 'POST', url } });
  const received = (message, skewMs, fields) => {
    const made = record({ message, ...fields });
    return { id: made.id, skewMs, record: made };
  };

  /** One click, as told by a browser whose clock is this far behind. Each answer takes 5 ms to arrive. */
  const story = (behindMs, transitMs) => [
    received('click', behindMs + transitMs, {
      time: -behindMs,
      code: 'puibrw010',
      context: { sessionId: 's' },
    }),
    received('request', behindMs + transitMs, {
      time: 45 - behindMs,
      context: { sessionId: 's', durationMs: '44' },
      ...request('https://example.com/approve'),
    }),
    received('access', 3, { time: 40, context: { durationMs: '34' }, ...request('/approve?now') }),
    received('server error', 900, { time: 38 }),
    received('browser error', behindMs + transitMs + 700, {
      time: 46 - behindMs,
      context: { sessionId: 's' },
    }),
  ];

  test('a click, its request and the errors keep their order under any skew and transit', () => {
    for (const behindMs of [0, 20, -20, 500, -500, 1999, 2500, 3_600_000, -86_400_000])
      for (const transitMs of [0, 4, 150, 1900, 9000]) {
        const moments = correctClocks(story(behindMs, transitMs).reverse());
        const label = `${behindMs} behind, ${transitMs} in transit`;
        expect(
          moments.map(({ record }) => record.message),
          label,
        ).toEqual(['click', 'request', 'access', 'server error', 'browser error']);
        expect(Math.abs(moments[0].start - NOON), label).toBeLessThanOrEqual(5);
      }
  });

  test('a right clock on a slow network is left alone', () => {
    expect(correctClocks(story(0, 800)).map(({ shiftMs }) => shiftMs)).toEqual([0, 0, 0, 0, 0]);
  });

  test('a retry that never reached the server does not pass for a wrong clock', () => {
    const retry = received('retry', 40, {
      time: 60_000,
      context: { sessionId: 's' },
      ...request('/approve'),
    });
    expect(correctClocks([...story(0, 40), retry]).filter(({ shiftMs }) => shiftMs)).toEqual([]);
  });

  test('a clock that is set during a session is corrected on both sides of that', () => {
    const context = { sessionId: 's' };
    const moments = correctClocks([
      received('before', -3_600_000, { time: 3_600_000, context }),
      received('after', 40, { time: 1000, context }),
      received('imported', undefined, { time: 2000 }),
    ]);
    expect(moments.map(({ end }) => end - NOON)).toEqual([0, 1000, 2000]);
  });
});

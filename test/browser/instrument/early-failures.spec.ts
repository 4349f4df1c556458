import { createLogger } from 'emlog';
import { earlyErrorScript } from 'emlog/server';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { codesOf, expect, test } from '../../support/instrumented-page.js';
import { APP, parseRecord } from '../../support/records.js';

const serverLog = (options) => createLogger({ ...APP, collector: '/collect', transports: [], ...options });

test('instrument takes the failures from before it, once, with their own times', async ({
  open,
  page,
  records,
}) => {
  await open(
    `<script>const known = new Error('known'); log.warn('mine', known); throw known</script>
    <script src="/missing.js"></script><script>Promise.reject(new Error('rejected'))</script>`,
    {
      options: false,
      before: `${earlyErrorScript()}<script>
        const rejected = new Promise((resolve) => (onunhandledrejection = resolve));
        throw new Error('thrown');
      </script>`,
    },
  );
  const startedAt = await page.evaluate(async () => {
    await rejected;
    await new Promise((resolve) => setTimeout(resolve, 5));
    const now = Date.now();
    instrument(log);
    instrument(log);
    return now;
  });
  const found = await records();
  expect(codesOf(found)).toEqual(['puilog001', 'puibrw001', 'puibrw004', 'puibrw002']);
  expect(found.filter(({ time }) => Date.parse(time) >= startedAt)).toEqual([]);
});

test('a page whose bundle never runs reports names and places, under a strict CSP', async ({
  page,
  site,
}) => {
  const posted = new Promise((resolve) =>
    site.files.set('/collect', async (request, response) => resolve(await text(request), response.end())),
  );
  const team = '</script><!-- "&\' é';
  site.files.set('/', {
    headers: { 'content-type': 'text/html', 'content-security-policy': "script-src 'nonce-abc'" },
    body: `${earlyErrorScript(serverLog({ team }), { nonce: 'abc' })}
      <script nonce="abc" src="/bundle.js?token=hunter2"></script><script nonce="abc">throw new RangeError('hunter2')</script>`,
  });
  await page.clock.install();
  await page.goto(`${site.origin}/?token=hunter2`);
  await page.clock.runFor(3000);

  expect(await posted).not.toContain('hunter2');
  expect(parseRecord((await posted).trimEnd())).toMatchObject({
    team,
    puibrw014: { failures: [{ name: 'script', url: `${site.origin}/bundle.js` }, { name: 'RangeError' }] },
  });
});

test('the script is within 1 KB, escapes its nonce, and sends nothing without consent', () => {
  const log = serverLog({
    index: 'pui',
    collector: { url: 'https://logs.example.com/v1/emlog', key: 'k3Jx9QvT2mZp7LwA' },
  });
  expect(gzipSync(earlyErrorScript(log, { nonce: 'r4nd0mN0nc3Va1ue9Xq2Zw==' })).length).toBeLessThanOrEqual(
    1024,
  );
  expect(earlyErrorScript(undefined, { nonce: '"><b>' })).toMatch(/^<script nonce="[^"<>]+">\(/);
  expect(earlyErrorScript(serverLog({ consent: 'pending' }))).toBe(earlyErrorScript());
});

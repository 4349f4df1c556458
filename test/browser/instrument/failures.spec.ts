import { codesOf, expect, test } from '../../support/instrumented-page.js';

const JAVASCRIPT = { 'content-type': 'text/javascript' };

test('uncaught errors and rejections of any value are recorded, with the session and a scrubbed URL', async ({
  open,
  records,
  site,
}) => {
  await open(`
    <script>history.replaceState(0, '', '/?token=hunter2&tab=1#access_token=hunter2'); throw new RangeError('boom')</script>
    <script>throw 'a string'</script>
    <script>throw null</script>
    <script>Promise.reject(new Error('rejected')); Promise.reject()</script>`);

  const [route, ...found] = await records(6);
  expect(found).toMatchObject([
    { code: 'puibrw001', exception: { name: 'RangeError', message: 'boom' }, puibrw001: { line: 3 } },
    { code: 'puibrw001', exception: { message: 'a string' } },
    { code: 'puibrw001', exception: { message: 'Uncaught null' } },
    { code: 'puibrw002', exception: { message: 'rejected' } },
    { code: 'puibrw002' },
  ]);
  expect(found[0].context).toMatchObject({
    sessionId: expect.any(String),
    url: expect.stringContaining(site.origin),
  });
  expect(JSON.stringify([route, found])).not.toContain('hunter2');
});

test('an error that the app has logged is not reported again', async ({ open, records }) => {
  await open(`
    <script>const first = new Error('first'); log.error('mine', first); throw first</script>
    <script>
      const second = new Error('second');
      log.warn('mine', second);
      Promise.reject(second);
      Promise.reject(new Error('last'));
    </script>`);
  expect(codesOf(await records(3))).toEqual(['puilog001', 'puilog001', 'puibrw002']);
});

test('a bare "Script error." is one warning a page', async ({ open, records, thirdParty }) => {
  thirdParty.files.set('/ad.js', { body: 'throw new Error("hidden")', headers: JAVASCRIPT });
  await open(`<script src="${thirdParty.origin}/ad.js"></script>`.repeat(3));
  expect(await records()).toMatchObject([{ code: 'puibrw003', severity: 'warn' }]);
});

test("an extension's errors are dropped, unless the page's code is in the stack", async ({
  open,
  records,
}) => {
  await open(`<script>
    const from = (message, ...urls) =>
      Object.assign(new Error(message), { stack: urls.map((url) => 'at run (' + url + ':1:1)').join('\\n') });
    const filename = 'moz-extension://abc/content.js';
    dispatchEvent(new ErrorEvent('error', { message: 'noise', filename, error: from('noise', filename) }));
    dispatchEvent(new ErrorEvent('error', { message: 'ResizeObserver loop completed with undelivered notifications.' }));
    Promise.reject(from('noise', 'chrome-extension://abc/content.js'));
    Promise.reject(from('ours', 'chrome-extension://abc/content.js', location.href));
  </script>`);
  expect(await records(1)).toMatchObject([{ exception: { message: 'ours' } }]);
});

test('resources that fail to load are recorded by tag and URL', async ({ open, records, site }) => {
  await open('<link rel="stylesheet" href="/a.css"><script src="/b.js"></script><img src="/c.png">');
  const found = (await records(3)).map((record) => record.puibrw004);
  expect(found.sort((one, other) => one.url.localeCompare(other.url))).toEqual([
    { tag: 'link', url: `${site.origin}/a.css` },
    { tag: 'script', url: `${site.origin}/b.js` },
    { tag: 'img', url: `${site.origin}/c.png` },
  ]);
});

test('a CSP violation is recorded, unless it is about the collector', async ({
  open,
  page,
  records,
  thirdParty,
}) => {
  await open('', { options: { fetch: false }, headers: { 'content-security-policy': "connect-src 'self'" } });
  await page.evaluate(`(async () => {
    const sender = createLogger({ team: 'T', appName: 'B', appVersion: '1', collector: '${thirdParty.origin}/v1/emlog' });
    const blocked = new Promise((resolve) => addEventListener('securitypolicyviolation', resolve));
    sender.error('sent at once');
    await blocked;
    await fetch('${thirdParty.origin}/echo').catch(() => {});
  })()`);
  expect(await records(1)).toMatchObject([
    { puibrw005: { directive: 'connect-src', blocked: `${thirdParty.origin}/echo`, disposition: 'enforce' } },
  ]);
});

test('console.error is recorded only when asked, and still prints', async ({ open, page, records }) => {
  const printed = [];
  page.on('console', (message) => printed.push(message.text()));
  await open(`<script>
    console.error('unasked');
    instrument(log, { console: true });
    console.error('could not save', { loanId: 7 }, new Error('boom'));
  </script>`);
  expect(await records(1)).toMatchObject([
    { puibrw008: { args: ['could not save', { loanId: 7 }] }, exception: { message: 'boom' } },
  ]);
  await expect.poll(() => printed).toEqual(['unasked', expect.stringContaining('could not save')]);
});

test('what transports print through console.error is not recorded again', async ({ open, records }) => {
  await open(
    `<script>
      const record = { write: (line) => lines.push(line) };
      const loud = recordingLogger('Loud', { transports: (defaults) => [...defaults, consoleTransport(), record] });
      instrument(loud, { console: true });
      loud.error('logged');
      console.error('printed');
    </script>`,
    { options: false },
  );
  expect(codesOf(await records(2))).toEqual(['puilog001', 'puibrw008']);
});

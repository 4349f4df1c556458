import { codesOf, expect, test } from '../../support/instrumented-page.js';

const FAILING_BUTTON = `<button onclick="throw new Error('boom')">Fail</button>`;

/** Makes each part that is on write one record. */
const PROVOKE_EVERY_PART = `(async () => {
  const heard = (type) => new Promise((resolve) => addEventListener(type, resolve, { capture: true, once: true }));
  document.body.click();
  history.pushState(0, '', '/' + Math.random());
  reportError(new Error('uncaught'));
  Promise.reject(new Error('rejected'));
  await heard('unhandledrejection');
  document.body.append(Object.assign(new Image(), { src: '/missing.png' }));
  await heard('error');
  document.body.setAttribute('style', 'color: red');
  await heard('securitypolicyviolation');
  await fetch('/status/500');
  const xhr = new XMLHttpRequest();
  xhr.open('GET', '/status/200', false);
  xhr.send();
})()`;
const STRICT_STYLES = { 'content-security-policy': "style-src 'none'" };

const CODE_OF_PART = {
  interactions: 'puibrw010',
  routes: 'puibrw011',
  errors: 'puibrw001',
  rejections: 'puibrw002',
  resources: 'puibrw004',
  csp: 'puibrw005',
  fetch: 'puibrw007',
  xhr: 'puibrw012',
};

test('each part can be switched off alone', async ({ open, page, trail }) => {
  const silenced = { ...CODE_OF_PART, trail: ['puibrw010', 'puibrw011', 'puibrw012'] };
  for (const [part, codes] of Object.entries(silenced)) {
    await open('<body>', { options: { [part]: false }, headers: STRICT_STYLES });
    await page.evaluate(PROVOKE_EVERY_PART);
    const expected = Object.values(CODE_OF_PART).filter((code) => !codes.includes(code));
    expect(codesOf(await trail()), part).toEqual(expected);
  }
});

test('calling it twice records nothing twice, and each call has its own undo', async ({
  open,
  page,
  trail,
}) => {
  await open('<body><script>instrument(log)</script>', { headers: STRICT_STYLES });
  await page.evaluate(PROVOKE_EVERY_PART);
  expect(codesOf(await trail())).toEqual(Object.values(CODE_OF_PART));

  await page.evaluate(`lines.length = 0; undo(); undo(); reportError(new Error('still heard'))`);
  expect(codesOf(await trail())).toEqual(['puibrw001']);
});

test('undo puts back every patch and listener', async ({ open, page, records }) => {
  await open('<body>', { options: false, headers: STRICT_STYLES });
  const isRestored = await page.evaluate(`(() => {
    const { prototype } = XMLHttpRequest;
    const patchable = () => [fetch, prototype.open, prototype.send, prototype.setRequestHeader, console.error,
      setTimeout, XMLHttpRequest, WebSocket, Response.prototype.json, MessagePort.prototype.postMessage,
      history.pushState, history.replaceState, Object.keys(history).length];
    const before = patchable();
    const undo = instrument(log, { console: true, trail: false });
    document.body.click();
    undo();
    return patchable().every((each, index) => each === before[index]);
  })()`);
  expect(isRestored).toBe(true);

  await page.evaluate(PROVOKE_EVERY_PART);
  await page.evaluate(`log.error('after')`);
  const found = await records();
  expect(found).toMatchObject([{ message: 'after' }]);
  expect(found[0].context).not.toHaveProperty('interaction');
});

test("undo leaves someone else's later patch working, and ours silent", async ({ open, page, trail }) => {
  await open();
  const { headers } = await page.evaluate(`(async () => {
    const under = fetch;
    window.fetch = (url) => under(url, { headers: { 'x-theirs': '1' } });
    undo();
    await fetch('/status/500');
    return (await fetch('/echo')).json();
  })()`);
  expect(headers).toHaveProperty('x-theirs');
  expect(headers).not.toHaveProperty('traceparent');
  expect(await trail()).toEqual([]);
});

test('two apps, each with its own copy, share one id and report an uncaught error once', async ({
  open,
  page,
  records,
}) => {
  await open(`${FAILING_BUTTON}
    <script>const firstLines = lines</script>
    <script src="/emlog.js"></script>
    <script>
      window.lines = firstLines;
      window.second = recordingLogger('Second', { transports: [{ write: (line) => firstLines.push(line) }] });
      instrument(second);
    </script>`);
  await page.click('button');
  await page.evaluate(`second.error('its own')`);

  const found = await records();
  expect(found.map(({ appName, code }) => `${appName} ${code}`)).toEqual([
    'LOC.Pipeline puibrw010',
    'LOC.Pipeline puibrw001',
    'Second puibrw010',
    'Second puilog001',
  ]);
  expect(new Set(found.map(({ correlationId }) => correlationId)).size).toBe(1);

  await page.evaluate(`undo(); reportError(new Error('after the first has left'))`);
  expect((await records()).slice(4)).toMatchObject([{ appName: 'Second', code: 'puibrw001' }]);
});

test('in a web worker it reports errors and requests', async ({ open, page, site }) => {
  site.files.set('/worker.js', {
    headers: { 'content-type': 'text/javascript' },
    body: `importScripts('/emlog.js');
      const undo = instrument(log);
      fetch('/status/500').then(() => {
        reportError(new Error('boom'));
        undo();
        postMessage(lines);
      });`,
  });
  await open('', { options: false });
  const lines = await page.evaluate(
    () => new Promise((resolve) => (new Worker('/worker.js').onmessage = ({ data }) => resolve(data))),
  );
  expect(codesOf(lines.map((line) => JSON.parse(line)))).toEqual(['puibrw007', 'puibrw001']);
});

test('once a logger is closed, the next one records', async ({ open, page, records }) => {
  await open(FAILING_BUTTON);
  await page.evaluate(
    `log.close().then(() => void instrument(recordingLogger('LOC.Pipeline', { appVersion: '2' })))`,
  );
  await page.click('button');
  expect((await records(2)).map(({ appVersion, code }) => `${appVersion} ${code}`)).toEqual([
    '2 puibrw010',
    '2 puibrw001',
  ]);
});

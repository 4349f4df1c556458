// Where the engines differ over what is a failure.
import { createHash } from 'node:crypto';
import { codesOf, expect, test } from '../../support/instrumented-page.js';
import { notIn } from '../../support/other-browsers.js';

const JAVASCRIPT = { 'content-type': 'text/javascript' };
const WEBSOCKET_GUID = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';

/** `/open` accepts a socket and then drops it. Any other path refuses. */
function serveSockets({ server }) {
  server.on('upgrade', ({ url, headers }, socket) => {
    const accept = createHash('sha1')
      .update(headers['sec-websocket-key'] + WEBSOCKET_GUID)
      .digest('base64');
    const accepted = `101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: ${accept}`;
    socket.on('error', () => {}).end(`HTTP/1.1 ${url === '/open' ? accepted : '403 Forbidden'}\r\n\r\n`);
  });
}

test('a socket, a stream or a worker that does not open is recorded, and no other', async ({
  open,
  page,
  records,
  site,
}) => {
  serveSockets(site);
  site.files.set('/events', { headers: { 'content-type': 'text/event-stream' }, body: 'data: 1\n\n' });
  site.files.set('/throws.js', { headers: JAVASCRIPT, body: 'throw new Error("in the worker")' });
  await open();
  await page.evaluate(async () => {
    const after = (type, target) => new Promise((resolve) => target.addEventListener(type, resolve));
    const socket = (path) => new WebSocket(`ws://${location.host}${path}`);
    await after('close', socket('/open'));
    const abandoned = socket('/abandoned');
    const closed = after('close', abandoned);
    abandoned.close();
    await closed;
    (await after('error', new EventSource('/events'))).target.close();
    await after(
      'error',
      Object.assign(new Worker('/throws.js'), { onerror: (event) => event.preventDefault() }),
    );

    await after('close', socket('/refused?token=hunter2'));
    await after('error', new EventSource('/status/404'));
    await after('error', new Worker('/missing.js'));
  });
  expect((await records()).map((record) => record.puibrw004)).toEqual([
    { tag: 'websocket', url: `${site.origin.replace('http', 'ws')}/refused` },
    { tag: 'eventsource', url: `${site.origin}/status/404` },
    { tag: 'worker', url: `${site.origin}/missing.js` },
  ]);
});

test("a worker's uncaught error is one record, whether or not the worker is instrumented", async ({
  open,
  page,
  records,
  site,
}) => {
  const script = (setUp, message) => ({
    headers: JAVASCRIPT,
    body: `importScripts('/emlog.js'); ${setUp};
      onmessage = () => postMessage(lines);
      throw new Error('${message}');`,
  });
  site.files.set('/instrumented.js', script('instrument(log)', 'recorded by the worker'));
  site.files.set('/plain.js', script('', 'recorded by the page'));
  await open(`<button id="start" onclick="start('/plain.js')">Start</button><script>
    const start = (url) => new Promise((resolve) => (new Worker(url).onerror = ({ target }) => void resolve(target)));
  </script>`);
  const inWorker = await page.evaluate(async () => {
    const worker = await start('/instrumented.js');
    worker.postMessage('lines');
    return new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
  });
  expect(inWorker.map((line) => JSON.parse(line).exception.message)).toEqual(['recorded by the worker']);

  // A record of the first error would be written ahead of this one's.
  await page.click('#start');
  expect(await records(2)).toMatchObject([
    { code: 'puibrw010' },
    { puibrw001: { url: `${site.origin}/plain.js` }, context: { element: 'button#start' } },
  ]);
});

test('what the user cuts short by leaving is no failure, even when the app catches nothing', async ({
  open,
  page,
  site,
}) => {
  site.files.set('/endless', (_request, response) => response.write('['.padEnd(4096)));
  site.files.set('/next', (_request, response) => {
    response.setHeader('content-type', 'text/html');
    // Some engines cancel requests when a navigation starts, so the old page has time to hear of it.
    setTimeout(() => response.end('<p>Next'), 300);
  });
  await open('', { options: false });
  await page.evaluate(async () => {
    const write = (line) => sessionStorage.setItem('lines', (sessionStorage.lines ?? '') + line);
    instrument(recordingLogger('Leaver', { transports: [{ write }] }));
    void (await fetch('/endless')).json();
    void fetch('/hang');
    void new EventSource('/hang/events');
    const xhr = new XMLHttpRequest();
    xhr.open('GET', '/hang/xhr');
    xhr.send();
  });
  await page.goto(`${site.origin}/next`);
  expect(await page.evaluate(() => sessionStorage.lines ?? '')).toBe('');
});

test('an image that the CSP blocks is one record', async ({ open, page, records }) => {
  await open('<body>', { headers: { 'content-security-policy': 'img-src data:' } });
  await page.evaluate(() => {
    const heard = (type) => new Promise((resolve) => addEventListener(type, () => resolve(), true));
    document.body.innerHTML = '<img src="/photo.png">';
    return Promise.all([heard('error'), heard('securitypolicyviolation')]);
  });
  expect(codesOf(await records())).toEqual(['puibrw005']);
});

// WebKit leaves `sourceURL` out of a stack.
test(
  "an extension's timer is no failure of the page, in any engine's words",
  notIn('webkit'),
  async ({ open, page, records }) => {
    await open();
    await page.evaluate(async () => {
      for (const scheme of [
        'chrome-extension',
        'moz-extension',
        'safari-web-extension',
        'webkit-masked-url',
        'http',
      ]) {
        await new Promise((resolve) => {
          const code = `Promise.reject(new Error('${scheme.length} at https://example.com'))`;
          const handler = (0, eval)(`() => void ${code}\n//# sourceURL=${scheme}://abc/content.js`);
          addEventListener('unhandledrejection', () => resolve(), { once: true });
          setTimeout(handler);
        });
      }
    });
    expect((await records()).map(({ exception }) => exception.message)).toEqual(['4 at https://example.com']);
  },
);

test('a URL that the page preloaded is fetched no more often than without us', async ({
  open,
  page,
  site,
}) => {
  const counts = [];
  for (const options of [false, {}]) {
    let count = 0;
    site.files.set('/data', (_request, response) =>
      response.setHeader('cache-control', 'no-store').end(`${++count}`),
    );
    await open('<link rel="preload" as="fetch" href="/data" crossorigin>', { options });
    await expect.poll(() => count).toBe(1);
    await page.evaluate(async () => (await fetch('/data')).text());
    counts.push(count);
  }
  expect(counts[1]).toBe(counts[0]);
});

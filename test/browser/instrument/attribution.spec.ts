import { misfiled, outcomesIn } from '../../support/attribution.js';
import { bundleAsGlobals, expect, test as base } from '../../support/instrumented-page.js';

const test = base.extend({
  script: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from this pattern.
    async ({}, use) =>
      use(await bundleAsGlobals(new URL('../../support/attribution-globals.js', import.meta.url))),
    { scope: 'worker' },
  ],
});

const elementsByMessage = (records) =>
  Object.fromEntries(outcomesIn(records).map(({ name, context }) => [name, context.element ?? 'page']));

test('records, errors, rejections and headers keep their click when 150 overlap', async ({
  open,
  page,
  records,
}) => {
  await open('<body><script>setInterval(() => {}, 5)</script>');
  await page.evaluate(() => pressAtRandom(13, 150));
  await expect.poll(async () => outcomesIn(await records()).length).toBe(150);
  expect(misfiled(await records())).toEqual([]);
});

test('with `attribution: false` the latest click takes all, and no timer is patched', async ({
  open,
  page,
  records,
}) => {
  await open('<body>', {
    options: { attribution: false },
    before: '<script>const native = setTimeout</script>',
  });
  await page.evaluate(async () => {
    let finish;
    await press('A', () => new Promise((resolve) => (finish = resolve)).then(() => log.info('after')));
    await press('B');
    setTimeout(finish);
  });
  expect(elementsByMessage(await records(3))).toEqual({ after: 'B' });
  expect(await page.evaluate(() => setTimeout === native)).toBe(true);
});

test('what began at page load never takes the id of a click', async ({ open, page, records, site }) => {
  site.files.set('/events', (_request, response) => {
    response.writeHead(200, { 'content-type': 'text/event-stream' }).end('retry: 10\ndata: tick\n\n');
  });
  await open(`<body><script>
    log.info('load');
    const note = (name) => window.isClicked && log.info(name);
    new EventSource('/events').onmessage = () => note('events');
    for (const name of ['timeout', 'frame', 'json', 'xhrLoad'])
      (async () => { for (;;) await WAITS[name](10).then(() => note(name)); })();
  </script>`);
  await page.evaluate(() => press('A', () => (window.isClicked = true)));
  await expect.poll(async () => Object.keys(elementsByMessage(await records()))).toHaveLength(6);
  const found = outcomesIn(await records());
  const [load] = found;
  const strays = found.filter(
    ({ correlationId, context }) => correlationId !== load.correlationId || context.element,
  );
  expect(strays.map(({ name }) => name)).toEqual([]);
});

test('a message belongs to whoever opened its channel, or last posted to it', async ({
  open,
  page,
  records,
  site,
}) => {
  const stream = new Promise((resolve) =>
    site.files.set('/events', (_request, response) => resolve(response)),
  );
  // Each worker passes on what the test broadcasts, and answers what is posted to it.
  const headers = { 'content-type': 'text/javascript' };
  const relay = `(port) => {
    new BroadcastChannel('news').onmessage = () => port.postMessage('pushed');
    port.onmessage = () => port.postMessage('answered');
    port.postMessage('ready');
  }`;
  site.files.set('/shared.js', { headers, body: `onconnect = ({ ports }) => (${relay})(ports[0])` });
  site.files.set('/worker.js', {
    headers,
    body: `onmessage = ({ ports }) => [self, ...ports].forEach(${relay})`,
  });
  await open(`<body><script>
    const { port1, port2 } = new MessageChannel();
    const worker = new Worker('/worker.js');
    worker.postMessage('start', [port2]);
    const channels = { worker, port: port1, shared: new SharedWorker('/shared.js').port, broadcast: new BroadcastChannel('news') };
    for (const name in channels) channels[name].onmessage = async ({ data }) => {
      if (data !== 'ready') throw new Error(name + ' ' + data);
      log.info(name + ' ready');
    };
    const source = new EventSource('/events');
    source.onopen = () => log.info('open');
    source.addEventListener('price', async () => { throw new Error('named event') });
  </script>`);
  (await stream).writeHead(200, { 'content-type': 'text/event-stream' }).write('data: hello\n\n');
  await records(4);
  await page.evaluate(() => press('A', () => new MessageChannel().port1.postMessage('unrelated')));
  (await stream).write('event: price\ndata: 1\n\n');
  await expect.poll(async () => elementsByMessage(await records())).toHaveProperty('named event');
  await page.evaluate(() => new BroadcastChannel('news').postMessage('pushed'));
  await expect.poll(async () => outcomesIn(await records())).toHaveLength(9);
  await page.evaluate(async () => {
    for (const name of ['worker', 'port', 'shared'])
      await press(name, () => channels[name].postMessage('ask'));
    await press('B');
  });
  await expect.poll(async () => outcomesIn(await records())).toHaveLength(12);
  expect(elementsByMessage(await records())).toMatchObject({
    'named event': 'page',
    'broadcast pushed': 'page',
    'worker pushed': 'page',
    'port pushed': 'page',
    'shared pushed': 'page',
    'worker answered': 'worker',
    'port answered': 'port',
    'shared answered': 'shared',
  });
});

test('a loop lets go of its click after 30 s, and one long wait does not', async ({
  open,
  page,
  records,
  site,
}) => {
  const held = new Promise((resolve) => site.files.set('/held', (_request, response) => resolve(response)));
  await open('<body>');
  await page.evaluate(async () => {
    await press('Loop', async () => {
      const interval = setInterval(() => window.isLater && log.info('interval', clearInterval(interval)), 5);
      while (!window.isLater) await WAITS.timeout(5);
      window.skip(2000);
      await WAITS.timeout(5);
      log.info('chain');
    });
    await press('Slow', async () => {
      await (await fetch('/held')).text();
      log.info('slow');
    });
    window.skip = (ms) => {
      const { now } = Date;
      Date.now = () => now() + ms;
    };
    window.skip(30_000);
    // The wait that is under way began in time. The loop lets go once its grace is over.
    await WAITS.timeout(50);
    window.skip(2000);
    await WAITS.timeout(50);
    window.isLater = true;
  });
  await records(4);
  await page.evaluate(() => log.info('unfollowed'));
  (await held).end();
  expect(elementsByMessage(await records(6))).toEqual({
    interval: 'page',
    chain: 'page',
    unfollowed: 'page',
    slow: 'Slow',
  });
});

test('a click that aborts an older request keeps its own id', async ({ open, page, records }) => {
  await open('<body>');
  await page.evaluate(async () => {
    const controller = new AbortController();
    const xhr = new XMLHttpRequest();
    await press('A', () => {
      fetch('/hang', { signal: controller.signal }).catch(() => {});
      xhr.open('GET', '/hang/xhr');
      xhr.send();
    });
    await press('B', async () => {
      controller.abort();
      xhr.abort();
      for (let turn = 0; turn < 10; turn++) await null;
      log.info('B');
    });
  });
  expect(elementsByMessage(await records(3))).toEqual({ B: 'B' });
});

test('typing and scrolling belong to no request', async ({ open, page, records }) => {
  await open(`
    <button id="save" onclick="fetch('/slow/1').then(() => log.info('saved'))">Save</button>
    <input id="field" oninput="log.info('typed ' + value)"><div style="height: 300vh"></div>
    <script>addEventListener('scroll', () => log.info('scrolled'), { once: true })</script>`);
  await page.click('#save');
  await records(1);
  await page.focus('#field');
  await page.keyboard.press('a');
  await page.click('#field');
  await page.keyboard.press('End');
  await page.keyboard.press('b');
  await page.mouse.wheel(0, 200);
  expect(elementsByMessage(await records(4))).toEqual({
    saved: 'button#save',
    'typed a': 'page',
    'typed ab': 'input#field',
    scrolled: 'page',
  });
});

test('timers keep their ids, order, arguments, `this` and string handlers', async ({ open, page }) => {
  await open('<body>', { options: false });
  const observe = () =>
    page.evaluate(async () => {
      window.seen = [setTimeout.name, setTimeout.length, typeof setTimeout(null)];
      await press('A', () => {
        const first = setTimeout('seen.push("string")');
        const second = setTimeout(
          function (...args) {
            seen.push(this === window, args);
          },
          0,
          1,
          2,
        );
        clearTimeout(setTimeout(() => seen.push('cleared')));
        cancelAnimationFrame(requestAnimationFrame(() => seen.push('cancelled')));
        void Promise.resolve().then(() => seen.push('microtask'));
        seen.push(second - first);
      });
      await WAITS.timeout(5);
      seen.push(typeof (await WAITS.frame()));
      try {
        requestAnimationFrame('not a function');
      } catch ({ name }) {
        seen.push(name);
      }
      class Mine extends XMLHttpRequest {}
      return [...seen, new Mine() instanceof Mine, XMLHttpRequest.DONE];
    });
  const before = await observe();
  await page.evaluate(() => void instrument(log));
  expect(await observe()).toEqual(before);
  expect(before).toEqual(expect.arrayContaining(['string', [1, 2], 'TypeError']));
});

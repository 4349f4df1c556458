import { codesOf, expect, test } from '../../support/instrumented-page.js';

/** `send(url, headers?)` by each API. It resolves to the body, or to nothing if the request fails. */
const SENDERS = {
  fetch: `(url, headers) => fetch(url, { headers }).then((response) => response.text(), () => {})`,
  xhr: `(url, headers = {}) => new Promise((resolve) => {
    const xhr = new XMLHttpRequest();
    xhr.open('get', url);
    for (const name in headers) xhr.setRequestHeader(name, headers[name]);
    xhr.onloadend = () => resolve(xhr.responseText);
    xhr.send();
  })`,
};

const ID = '0af7651916cd43dd8448eb211c80319c';

for (const [api, sender] of Object.entries(SENDERS)) {
  test.describe(api, () => {
    const html = `<script>window.send = ${sender}</script>`;
    const headersSeen = async (page, ...args) =>
      JSON.parse(await page.evaluate((given) => globalThis.send(...given), args)).headers;

    test('5xx and network failures are errors, and other answers join the trail', async ({
      open,
      page,
      site,
      trail,
    }) => {
      await open(html);
      for (const url of ['/status/404?q=typed', '/status/503', '/drop', 'data:,text'])
        await page.evaluate(`send('${url}')`);

      const found = await trail();
      expect(found).toMatchObject([
        { severity: 'trace', puibrw012: { method: 'GET', url: `${site.origin}/status/404`, status: 404 } },
        { severity: 'error', puibrw007: { status: 503 }, context: { durationMs: expect.any(String) } },
        { severity: 'error', puibrw006: { url: `${site.origin}/drop` } },
      ]);
    });

    test('the headers go to our origin and to listed ones, matched whole', async ({
      open,
      page,
      thirdParty,
      trail,
    }) => {
      await open(html, { options: { propagate: [thirdParty.origin.slice(0, -1)] } });
      const own = await headersSeen(page, '/echo');
      const [{ correlationId }] = await trail();
      expect(own['x-correlation-id']).toBe(correlationId);
      expect(own.traceparent).toMatch(new RegExp(`^00-${correlationId}-[\\da-f]{16}-01$`));

      const unlisted = await headersSeen(page, `${thirdParty.origin}/echo`);
      expect(JSON.stringify(unlisted)).not.toContain(correlationId);

      await page.evaluate(`instrument(log, { propagate: ['${thirdParty.origin}/'] })`);
      expect((await headersSeen(page, `${thirdParty.origin}/echo`))['x-correlation-id']).toBe(correlationId);
    });

    test('a header already there is kept, and its id is used', async ({ open, page, trail }) => {
      await open(html);
      const traceparent = `00-${ID}-b7ad6b7169203331-00`;
      const uuid = '4BF92F35-77B3-4DA6-A3CE-929D0E0E4736';
      const uuidAsId = '4bf92f3577b34da6a3ce929d0e0e4736';

      expect(await headersSeen(page, '/echo', { TraceParent: traceparent })).toMatchObject({
        traceparent,
        'x-correlation-id': ID,
      });
      expect(await headersSeen(page, '/echo', { 'X-Correlation-Id': uuid })).toMatchObject({
        traceparent: expect.stringContaining(uuidAsId),
        'x-correlation-id': uuid,
      });
      expect((await trail()).map(({ correlationId }) => correlationId)).toEqual([ID, uuidAsId]);
    });

    test('a failure keeps the id and the interaction that the request started under', async ({
      open,
      page,
      records,
    }) => {
      const held = new Promise((resolve) => page.route('**/slow', resolve));
      await open(
        `${html}<button id="first" onclick="send('/slow')">1</button><button id="second">2</button>`,
      );
      await page.click('#first');
      await page.click('#second');
      await (await held).fulfill({ status: 500 });

      const [first, second, failure] = await records(3);
      expect(failure).toMatchObject({
        correlationId: first.correlationId,
        context: { element: 'button#first' },
      });
      expect(second.correlationId).not.toBe(first.correlationId);
    });

    test('an answer that tells of a server error releases the trail', async ({
      open,
      page,
      records,
      site,
    }) => {
      site.files.set('/troubled', { headers: { 'x-emlog-error': '1' } });
      await open(html);
      await page.evaluate(`send('/status/200')`);
      expect(await records()).toEqual([]);
      await page.evaluate(`send('/troubled')`);
      expect(codesOf(await records())).toEqual(['puibrw012', 'puibrw012']);
    });

    test("the collector's requests get no header and no record", async ({ open, page, trail }) => {
      await open(html);
      await page.evaluate(
        `void createLogger({ team: 'T', appName: 'B', appVersion: '1', collector: '/echo' })`,
      );
      expect(await headersSeen(page, '/echo?sentAt=1')).not.toHaveProperty('traceparent');
      expect(await trail()).toEqual([]);
    });
  });
}

test('an abort is no failure, whatever its reason, but a timeout is', async ({ open, page, trail }) => {
  await open();
  const outcomes = await page.evaluate(async () => {
    const abortedWith = (reason, asRequest) => {
      const controller = new AbortController();
      const init = { signal: controller.signal };
      const response = asRequest ? fetch(new Request('/hang', init)) : fetch('/hang', init);
      controller.abort(reason);
      return response.catch((thrown) => thrown.name ?? thrown);
    };
    const xhrEnding = (act) =>
      new Promise((resolve) => {
        const xhr = new XMLHttpRequest();
        xhr.onabort = xhr.ontimeout = ({ type }) => resolve(type);
        xhr.open('GET', '/hang');
        xhr.send();
        act(xhr);
      });
    return [
      await abortedWith(),
      await abortedWith('moved on', true),
      await xhrEnding((xhr) => xhr.abort()),
      await fetch('/hang', { signal: AbortSignal.timeout(1) }).catch(({ name }) => name),
      await xhrEnding((xhr) => (xhr.timeout = 1)),
    ];
  });
  expect(outcomes).toEqual(['AbortError', 'moved on', 'abort', 'TimeoutError', 'timeout']);
  expect(codesOf(await trail())).toEqual(['puibrw006', 'puibrw006']);
});

test('a request that is cancelled by leaving the page is no failure', async ({ open, page }) => {
  await open('', { options: false });
  await page.evaluate(`
    instrument(recordingLogger('Leaver', { transports: [{ write: (line) => sessionStorage.setItem('line', line) }] }));
    fetch('/hang').catch(() => sessionStorage.setItem('cancelled', 'yes'));
    const xhr = new XMLHttpRequest();
    xhr.open('GET', '/hang/xhr');
    xhr.send()`);
  await page.reload();
  expect(await page.evaluate('({ ...sessionStorage })')).toEqual({ cancelled: 'yes' });
});

test('a failed fetch is unhandled only if the app leaves it so, and is one record', async ({
  open,
  page,
  trail,
}) => {
  await open();
  const unhandled = await page.evaluate(`(async () => {
    const reasons = [];
    addEventListener('unhandledrejection', ({ reason }) => reasons.push(reason));
    const caught = await fetch('/drop').catch((error) => error);
    log.emit({ code: 'locpip001', severity: 'error' }, {}, caught);
    fetch('/drop');
    await new Promise((resolve) => addEventListener('unhandledrejection', resolve));
    return reasons.map((reason) => (reason === caught ? 'the caught one' : reason.name));
  })()`);
  expect(unhandled).toEqual(['TypeError']);
  expect(codesOf(await trail())).toEqual(['puibrw006', 'locpip001', 'puibrw006']);
});

test('fetch sends what it would have sent, for every way of calling it', async ({ open, page }) => {
  await open('', { options: false });
  const sendAll = () =>
    page.evaluate(async () => {
      const post = { method: 'POST', body: 'text', headers: { 'x-app': '1' } };
      const calls = [
        [
          new URL('/echo', location.href),
          Object.freeze({ ...post, headers: Object.freeze([['x-app', '1']]) }),
        ],
        [new Request('/echo', { ...post, referrerPolicy: 'no-referrer' })],
        [new Request('/echo', { referrer: '/elsewhere' }), {}],
        [new Request('/echo', post), { headers: new Headers({ 'x-other': '2' }) }],
        ['/echo', new Request('/ignored', { method: 'DELETE', headers: post.headers })],
        ['/echo', { headers: new Map([['x-app', '1']]).entries() }],
        ['/echo', { method: 'POST', body: new URLSearchParams({ a: '1' }) }],
        ['/echo', null],
        ['/echo', { headers: { 'bad name': '1' } }],
        ['http://'],
        [],
      ];
      const outcome = (args) => fetch(...args).then((response) => response.json(), String);
      return Promise.all(calls.map(outcome));
    });

  const before = await sendAll();
  await page.evaluate('void instrument(log)');
  const added = { traceparent: expect.any(String), 'x-correlation-id': expect.any(String) };
  expect(await sendAll()).toEqual(
    before.map((seen) => (seen.headers ? { ...seen, headers: { ...seen.headers, ...added } } : seen)),
  );
});

test('fetch leaves streams, and the Request that it is given, untouched', async ({ open, page }) => {
  await open('', { options: false });
  // Chromium streams an upload only over HTTP/2, so a stand-in under our patch plays the server.
  const outcome = await page.evaluate(`(async () => {
    window.fetch = async (...args) => new Response(new Request(...args).body);
    instrument(log);
    const upload = () => ({ method: 'POST', body: new Blob(['streamed']).stream(), duplex: 'half' });
    const request = new Request('/echo', upload());
    const responses = [await fetch('/echo', upload()), await fetch(request)];
    return [await responses[0].text(), await responses[1].text(), [...request.headers]];
  })()`);
  expect(outcome).toEqual(['streamed', 'streamed', []]);
});

test("an earlier patch of fetch still sees a framework's hidden mark on the options", async ({
  open,
  page,
}) => {
  await open('', { options: false });
  const mark = await page.evaluate(`(async () => {
    window.fetch = async (url, init) => new Response(init.mark);
    instrument(log);
    return (await fetch('/echo', Object.defineProperty({}, 'mark', { value: 'ours' }))).text();
  })()`);
  expect(mark).toBe('ours');
});

test('no headers go on a no-cors request, or where `propagate` says no', async ({ open, page }) => {
  await open('', { options: false });
  const sent = await page.evaluate(`(async () => {
    const hasId = async (...args) => 'traceparent' in (await (await fetch(...args)).json()).headers;
    const undo = instrument(log, { propagate: false });
    const whenOff = await hasId('/echo');
    undo();
    instrument(log, { propagate: (url) => !url.search });
    return [whenOff, await hasId('/echo?file'), await hasId('/echo', { mode: 'no-cors' }), await hasId('/echo')];
  })()`);
  expect(sent).toEqual([false, false, false, true]);
});

test('an XHR that is reused by its own handler, or is synchronous, is recorded each time', async ({
  open,
  page,
  trail,
}) => {
  await open();
  await page.evaluate(async () => {
    const xhr = new XMLHttpRequest();
    const send = (...args) => xhr.send(xhr.open('GET', ...args));
    await new Promise((resolve) => {
      xhr.onload = () => (xhr.status === 503 ? send('/status/200') : setTimeout(resolve));
      send('/status/503');
    });
    try {
      send('/drop', false);
    } catch {
      send('/status/204', false);
    }
  });
  expect((await trail()).map((record) => record[record.code].status)).toEqual([503, 200, undefined, 204]);
});

test("a refusal of an interaction's write is a warning with its trail, unless it is expected", async ({
  open,
  page,
  records,
}) => {
  await open(`<button>Approve</button><script>
    instrument(log, { expectRefusal: ({ status, url }) => status === 401 && url.pathname.startsWith('/status') });
    const post = (status) => fetch('/status/' + status, { method: 'post' });
    const loaded = post(403);
    document.querySelector('button').onclick = async () => {
      await fetch('/status/404');
      await post(401);
      await post(409);
    };
  </script>`);
  await page.evaluate('loaded');
  await page.click('button');
  const found = await records(5);
  expect(codesOf(found)).toEqual(['puibrw012', 'puibrw010', 'puibrw012', 'puibrw012', 'puibrw009']);
  expect(found[4]).toMatchObject({
    severity: 'warn',
    correlationId: found[1].correlationId,
    puibrw009: { method: 'POST', status: 409 },
    context: { element: 'button', durationMs: expect.any(String) },
  });
});

test('`traceparent` leaves the header out, or marks a share of the ids as sampled', async ({
  open,
  page,
}) => {
  await open('', { options: false });
  const flags = await page.evaluate(async () => {
    async function flagFor(traceparent, idEnd) {
      const undo = instrument(log, { traceparent });
      const response = await fetch('/echo', { headers: { 'x-correlation-id': idEnd.padStart(32, 'a') } });
      undo();
      return (await response.json()).headers.traceparent?.slice(-2) ?? 'none';
    }
    const cases = [
      [false, '0'],
      [0, '00000000'],
      [0.25, '3fffffff'],
      [0.25, '40000000'],
      [1, 'ffffffff'],
    ];
    const found = [];
    for (const each of cases) found.push(await flagFor(...each));
    return found;
  });
  expect(flags).toEqual(['none', '00', '01', '00', '01']);
});

test('an unknown tracer that patched XHR first never makes a double traceparent', async ({ open, page }) => {
  const theirs = `00-${ID}-b7ad6b7169203331-00`;
  await open(`<script>window.send = ${SENDERS.xhr}</script>`, {
    before: `<script>
      const { send: under } = XMLHttpRequest.prototype;
      XMLHttpRequest.prototype.send = function () {
        this.setRequestHeader('traceparent', '${theirs}');
        under.call(this);
      };
    </script>`,
  });
  const sent = async () => JSON.parse(await page.evaluate(`send('/echo')`)).headers.traceparent;
  expect([await sent(), await sent()]).toEqual([expect.stringMatching(/^[\w-]{55}$/), theirs]);
});

test('whatever a stub of fetch gives is passed on', async ({ open, page, records }) => {
  await open('', { before: '<script>window.fetch = () => window.answer</script>' });
  const outcomes = await page.evaluate(async () => {
    const results = [];
    for (window.answer of [undefined, 'text', Promise.resolve(), Promise.resolve({ ok: true })])
      results.push(await fetch('/api'));
    return results;
  });
  expect(outcomes).toEqual([undefined, 'text', undefined, { ok: true }]);
  expect(await records()).toEqual([]);
});

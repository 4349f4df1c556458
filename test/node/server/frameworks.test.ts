import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { FRAMEWORKS } from '../../support/frameworks.js';
import { gate, recordingLogger, serve, TRACE_ID, TRACEPARENT } from '../../support/request-log.js';

/** Lighter than `fetch`, and says which socket it used. */
const post = (url, { body, ...options }) =>
  new Promise((resolve, reject) => {
    const sent = request(url, { method: 'POST', ...options }, async (response) =>
      resolve({ headers: response.headers, body: await text(response), reusedSocket: sent.reusedSocket }),
    );
    sent.setHeader('content-type', 'text/plain').on('error', reject).end(body);
  });

describe.each(Object.keys(FRAMEWORKS))('%s', (framework) => {
  async function start(handle, options, loggerOptions) {
    const recording = recordingLogger(loggerOptions);
    const app = await FRAMEWORKS[framework](recording.log, (given) => handle(recording.log, given), options);
    return { ...recording, url: `${await serve(app)}/loans/7` };
  }

  test("the module's logger, req.log, the access record and the response share an id and a user", async () => {
    const { url, records, accessRecords } = await start(async (log, request) => {
      log.setUser('u-17');
      await nextTurn();
      log.info('from the module');
      request.log.info('from the request');
      return 'ok';
    });
    const response = await fetch(`${url}?page=2&access_token=s3cret`, {
      headers: { traceparent: TRACEPARENT },
    });

    expect(await response.text()).toBe('ok');
    expect(response.headers.get('x-correlation-id')).toBe(TRACE_ID);
    expect(response.headers.get('server-timing')).toBe(`emlog;desc=${TRACE_ID}`);
    const [access] = await accessRecords();
    expect(access).toMatchObject({ code: 'puisrv001', severity: 'info' });
    expect(access.data).toEqual({
      method: 'GET',
      url: '/loans/7?page=2&access_token=[Redacted]',
      route: '/loans/:id',
      status: 200,
    });
    expect(access.context.durationMs).toMatch(/^\d+(\.\d)?$/);
    expect(records).toMatchObject(Array(3).fill({ correlationId: TRACE_ID, userId: 'u-17' }));
  });

  test('the access record describes the client, and has its address only on request', async () => {
    const headers = { 'user-agent': 'Tester/1', referer: 'https://app.test/find?name=Ann' };
    const contextWith = async (options) => {
      const { url, accessRecords } = await start(() => 'ok', options);
      await fetch(url, { headers });
      return (await accessRecords())[0].context;
    };
    const described = {
      userAgent: 'Tester/1',
      referrer: 'https://app.test/find',
      durationMs: expect.any(String),
    };
    expect(await contextWith()).toEqual(described);
    expect(await contextWith({ clientAddress: () => '192.0.2.7' })).toEqual({
      ...described,
      clientAddress: '192.0.2.7',
    });
    // A Fetch request has no socket.
    const { clientAddress } = await contextWith({ clientAddress: true });
    expect(clientAddress).toBe(framework === 'Hono' ? undefined : '127.0.0.1');
  });

  test("the app's own Server-Timing is kept", async () => {
    const { url } = await start((_log, { setHeader }) => (setHeader('Server-Timing', 'db;dur=53'), 'ok'));
    const { headers } = await fetch(url, { headers: { traceparent: TRACEPARENT } });
    expect(headers.get('server-timing')).toBe(`db;dur=53, emlog;desc=${TRACE_ID}`);
  });

  test("a failure answers with the id, and releases that request's held records alone", async () => {
    const { url, records, accessRecords } = await start(
      (log, { body }) => {
        log.debug(body);
        if (body === 'bad') throw new Error('no rates');
        return 'ok';
      },
      { quiet: ['/loans/7'] },
      { hold: 'debug' },
    );
    await post(url, { body: 'good' });
    const { headers } = await post(url, { body: 'bad' });

    const [access] = await accessRecords();
    expect(access).toMatchObject({ severity: 'error', data: { status: 500, route: '/loans/:id' } });
    expect(records).toMatchObject([
      { message: 'bad', correlationId: headers['x-correlation-id'] },
      { code: 'puisrv002', correlationId: headers['x-correlation-id'] },
    ]);
  });

  test('a request that the client abandons has its own code, and no second access record', async () => {
    const [arrived, released] = [gate(), gate()];
    const { url, accessRecords } = await start(async (log) => {
      log.setUser('u-17');
      arrived.open();
      await released.opened;
      return 'late';
    });
    const abandoned = request(url).on('error', () => {});
    abandoned.end();
    await arrived.opened;
    abandoned.destroy();

    const [access] = await accessRecords();
    expect(access).toMatchObject({ code: 'puisrv003', severity: 'warn', userId: 'u-17' });
    expect(access.data).toEqual({ method: 'GET', url: '/loans/7', route: '/loans/:id' });
    released.open();
    await fetch(url);
    expect(await accessRecords(2)).toMatchObject([{ code: 'puisrv003' }, { code: 'puisrv001' }]);
  });

  test("a keep-alive socket's next request has neither the user nor the id of the last", async () => {
    const { url, accessRecords } = await start((log, { body }) => (body && log.setUser(body), 'ok'));
    const agent = new Agent({ keepAlive: true, maxSockets: 1 });
    await post(url, { agent, body: 'u-17' });
    expect(await post(url, { agent, body: '' })).toMatchObject({ reusedSocket: true });

    const [first, second] = await accessRecords(2);
    expect([first.userId, second.userId]).toEqual(['u-17', undefined]);
    expect(second.correlationId).not.toBe(first.correlationId);
  });

  test('1,000 overlapping requests, some anonymous, never show a wrong user', async () => {
    const COUNT = 1000;
    const userOf = (number) => (number % 3 ? `u-${number}` : undefined);
    const idOf = (number) => (number + 1).toString(16).padStart(32, '0');
    const allArrived = gate();
    let arrived = 0;
    const { url, records, accessRecords } = await start(async (log, request) => {
      const number = Number(request.body);
      if (userOf(number)) log.setUser(userOf(number));
      if (++arrived === COUNT) allArrived.open();
      await allArrived.opened;
      for (let turn = 0; turn < number % 7; turn++) await nextTurn();
      (number % 2 ? log : request.log).info('at work', { number });
      return 'ok';
    });

    const numbers = [...Array(COUNT).keys()];
    const send = (number) =>
      post(`${url}?number=${number}`, { body: `${number}`, headers: { 'x-correlation-id': idOf(number) } });
    await Promise.all(numbers.map(send));
    await accessRecords(COUNT);

    const wrong = records.filter(({ puilog001, puisrv001, userId, correlationId }) => {
      const number = puilog001?.number ?? Number(puisrv001.url.split('=')[1]);
      return userId !== userOf(number) || correlationId !== idOf(number);
    });
    expect(wrong).toEqual([]);
    expect(records).toHaveLength(2 * COUNT);
  });
});

// The causes under "No records arrive".
import { createCollector } from 'emlog/collector';
import { expect, onTestFinished, vi } from 'vitest';
import { project, startNode } from '../../support/cli.js';
import { listen, record, scratchFolder } from '../../support/collector.js';
import { APP } from '../../support/records.js';
import { cause, isDelivered, openPage, recordsOf, sendPage, startCollector } from './fixtures.js';

const statsOf = (page) => page.evaluate(() => log.stats());
const logAnError = (page) => page.evaluate(() => (log.error('failed'), void log.flush()));
/** Logs an error, and gives what the page then hears of by this event. The error must still be queued. */
async function failToSend(page, event, isWanted = () => true) {
  const [heard] = await Promise.all([page.waitForEvent(event, isWanted), logAnError(page)]);
  expect(await page.evaluate(() => log.flush(50))).toBe(false);
  expect(await statsOf(page)).toMatchObject({ delivered: 0, queued: 1 });
  return heard;
}

const failWithMessage = (page, text) =>
  failToSend(page, 'console', (message) => message.text().includes(text));

cause('The URL lacks its path.', async () => {
  const { origin } = await startCollector();
  const response = await failToSend(await openPage({ collector: origin }), 'response');
  expect([response.status(), await response.text()]).toEqual([
    404,
    expect.stringContaining('records go to /v1/emlog'),
  ]);
});

cause("The app answers in the collector's place.", async () => {
  const collector = createCollector({ store: `file:${scratchFolder()}/logs` });
  onTestFinished(() => collector.close());
  let serve = sendPage;
  const page = await openPage({ collector: '/v1/emlog' }, (req, res) => serve(req, res));
  expect((await failToSend(page, 'response')).status()).toBe(200);
  serve = collector.handler;
  expect(await isDelivered(page)).toBe(true);
});

cause('The ingest key is missing or wrong.', async () => {
  const { url } = await startCollector({ keys: ['right'] });
  expect((await failToSend(await openPage({ collector: url }), 'response')).status()).toBe(401);
});

cause("The page's origin is not allowed.", async () => {
  const { url } = await startCollector({ origins: ['https://app.example'] });
  await failWithMessage(await openPage({ collector: url }), 'CORS');
});

cause('The Content Security Policy blocks the request.', async () => {
  const { url } = await startCollector();
  const page = await openPage({ collector: url }, (req, res) =>
    sendPage(req, res.setHeader('content-security-policy', "connect-src 'self'")),
  );
  await failWithMessage(page, 'connect-src');
});

cause('The record is below the level.', async () => {
  const page = await openPage();
  const logDebug = () => page.evaluate(() => (log.debug('detail'), records.length));
  expect(await logDebug()).toBe(0);
  await page.evaluate("localStorage.EMLOG_LEVEL = 'trace'");
  await page.reload();
  expect(await logDebug()).toBe(1);
});

cause('Nothing has gone wrong yet.', async () => {
  const page = await openPage();
  await page.evaluate(() => void emlog.instrument(log));
  await page.click('button');
  expect(await recordsOf(page)).toEqual([]);
  await logAnError(page);
  expect(await recordsOf(page)).toMatchObject([{ code: 'puibrw010' }, { message: 'failed' }]);
});

cause('Consent is still pending.', async () => {
  const page = await openPage({ collector: (await startCollector()).url, consent: 'pending' });
  await logAnError(page);
  expect(await isDelivered(page)).toBe(false);
  await page.evaluate(() => log.setConsent('granted'));
  expect(await isDelivered(page)).toBe(true);
});

cause('The session is sampled out.', async () => {
  const page = await openPage({ collector: { url: '/v1/emlog', sampleRate: 0 } });
  await page.evaluate(() => log.info('opened'));
  expect(await statsOf(page)).toMatchObject({ dropped: { sampled: 1 } });
});

cause('A list of transports has replaced the collector.', async () => {
  const page = await openPage({ collector: '/v1/emlog', transports: [] });
  await logAnError(page);
  expect(await statsOf(page)).toMatchObject({ queued: 0 });
});

/** Runs a server's program, which has `log`, to its end. */
function runServer(options, program, env) {
  const main = `import { createLogger } from 'emlog';
    const log = createLogger(${JSON.stringify({ ...APP, ...options })}); ${program}`;
  return startNode(['main.mjs'], { cwd: project({ 'main.mjs': main }), env }).exited;
}

/** Counts the batches that it is sent. */
async function startReceiver() {
  const handle = vi.fn((req, res) => res.end());
  return { handle, url: await listen(handle) };
}

cause('The server has not been told of the collector.', async () => {
  const { handle, url } = await startReceiver();
  await runServer({ collector: url }, "log.error('failed')");
  expect(handle).not.toHaveBeenCalled();
  await runServer({ collector: url }, "log.error('failed')", { EMLOG_COLLECTOR: url });
  expect(handle).toHaveBeenCalled();
});

cause('The collector is down, or refuses.', async () => {
  const { url } = await startCollector({ keys: ['right'] });
  const { stderr } = await runServer({ collector: { serverUrl: url } }, "log.error('failed')");
  expect(stderr).toMatch(/records are waiting for the collector at .*status 401/);
});

cause('A signal ended the process.', async () => {
  const { handle, url } = await startReceiver();
  const stop = "log.error('failed'); setInterval(() => {}, 1000); process.kill(process.pid, 'SIGTERM');";
  await runServer({ collector: { serverUrl: url } }, stop);
  expect(handle).not.toHaveBeenCalled();
  const handler = "process.on('SIGTERM', async () => { await log.flush(); process.exit(); });";
  await runServer({ collector: { serverUrl: url } }, handler + stop);
  expect(handle).toHaveBeenCalled();
});

cause('The collector has no token.', async () => {
  const { request } = await startCollector({ token: undefined });
  expect((await request('/v1/viewer')).status).toBe(404);
});

cause('The store cannot be searched.', async () => {
  expect((await (await startCollector()).ask('records')).status).toBe(501);
});

cause("The device's clock is wrong.", async () => {
  const { send, find } = await startCollector({ isSearchable: true });
  await send([record({ time: new Date(Date.now() + 3_600_000).toISOString() })]);
  expect([(await find({ from: '24h' })).length, (await find()).length]).toEqual([0, 1]);
});

import { test as base, expect } from '@playwright/test';
import { createCollector } from 'emlog/collector';
import { once } from 'node:events';
import { mkdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { ulid } from 'ulid';
import { APP } from '../../support/records.js';

export const TOKEN = 'a/token#&%';
export const READ_TOKEN = 'only-reads';
export const HOUR_MS = 3_600_000;
export const DAY_MS = 24 * HOUR_MS;
export const NOON = Date.parse('2025-03-01T12:00:00.000Z');

/** A valid record. `time` is in milliseconds after `NOON`. */
export const record = (message, { time = 0, ...fields } = {}) => ({
  emLog: '1.0',
  time: typeof time === 'number' ? new Date(NOON + time).toISOString() : time,
  code: 'locpip001',
  message,
  severity: 'info',
  logger: 'loans',
  ...APP,
  correlationId: 'a'.repeat(32),
  id: ulid(),
  ...fields,
});

/** A `time` this long before now. */
export const ago = (ms) => new Date(Date.now() - ms).toISOString();

export const failure = (message, fields) =>
  record('Approval failed', { severity: 'error', exception: { name: 'TypeError', message }, ...fields });

/** `viewer` is a collector under a prefix. A test fails if the page throws, breaks its CSP or asks elsewhere. */
export const test = base.extend({
  storeKind: ['sqlite', { option: true }],

  async viewer({ page, storeKind }, use, { outputDir }) {
    mkdirSync(outputDir, { recursive: true });
    const collector = createCollector({
      store: `${storeKind}:${outputDir}/logs`,
      token: TOKEN,
      readToken: READ_TOKEN,
      basePath: '/logs',
    });
    let isDown = false;
    const server = createServer((req, res) => (isDown ? req.socket.destroy() : collector.handler(req, res)));
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const base = `http://127.0.0.1:${server.address().port}/logs`;

    const faults = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'console',
      (message) => /Content Security|Trusted/.test(message.text()) && faults.push(message.text()),
    );
    page.on('request', (request) => request.url().startsWith(base) || faults.push(request.url()));

    const call = (path, init) => collector.fetch(new Request(`${base}/v1/${path}`, init));
    await use({
      url: `${base}/v1/viewer`,
      rows: page.locator('.row'),
      detail: page.getByRole('region', { name: 'Record', exact: true }),
      open: (query = '?from=all', token = TOKEN) =>
        page.goto(`${base}${query}#token=${encodeURIComponent(token)}`),
      async search(text) {
        await page.getByRole('searchbox').fill(text);
        await page.keyboard.press('Enter');
      },
      async send(records, { behindMs = 0 } = {}) {
        const body = records
          .map((item) => (typeof item === 'string' ? item : JSON.stringify(item)))
          .join('\n');
        const response = await call(`emlog?sentAt=${Date.now() - behindMs}`, { method: 'POST', body });
        expect((await response.json()).rejected).toEqual([]);
      },
      async download(format) {
        const downloading = page.waitForEvent('download');
        await page.getByRole('button', { name: format }).click();
        return readFileSync(await (await downloading).path(), 'utf8');
      },
      putMap: (file, map) =>
        call(
          `sourcemaps?${new URLSearchParams({ appName: APP.appName, appVersion: APP.appVersion, file })}`,
          {
            method: 'PUT',
            headers: { authorization: `Bearer ${TOKEN}` },
            body: JSON.stringify(map),
          },
        ),
      setDown(down) {
        isDown = down;
        server.closeAllConnections();
      },
    });

    server.close().closeAllConnections();
    await collector.close();
    expect(faults).toEqual([]);
  },
});

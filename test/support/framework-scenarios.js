// The one table of scenarios that every framework's adapter passes, against a production build of its example.
//
// An example mounts the collector under /logs with the token in EMLOG_TOKEN, gives every request the user u-17,
// has the appVersion 1.0.0, and serves these:
//
//   /loans/7         logs 'loan shown' on the server and, once hydrated, 'page ready' in the browser. It has:
//     Approve        a button whose action throws 'The rates service did not answer'
//     Save           a button that posts to /api/notes, which logs the error 'The note was not indexed' and answers 200
//     Calculate      a button that throws 'The calculator broke' in the browser, where the framework catches it
//     History        a link to /broken/loader, followed by the client's router
//   /broken/loader, /broken/render, /broken/stream and /api/broken throw the messages in SERVER_FAILURES
//   /old-loans       redirects to /loans/7
//   /loans/0         is a deliberate 404
import { expect, test } from '@playwright/test';
import { randomBytes } from 'node:crypto';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildExample, startApp, TOKEN } from './framework-app.js';
import { freePort } from './free-ports.js';
import { CHECKOUT, manifest, run } from './installed-package.js';

const SERVER_FAILURES = [
  ['loader', '/broken/loader', 'The loader broke'],
  ['render', '/broken/render', 'The render broke'],
  ['stream', '/broken/stream', 'The stream broke'],
  ['handler', '/api/broken', 'The handler broke'],
];

/** How long a record that should not be written is given to show up. */
const SETTLE_MS = 400;

const isAccess = ({ code }) => /^puisrv00[123]$/.test(code);
const isError = ({ severity }) => severity === 'error';
const isFromPage = ({ context }) => Boolean(context?.sessionId);
const isFromServer = (record) => !isFromPage(record);
const dataOf = (record) => record[record.code];
/** Whether the record has this error, itself or as a cause. */
const tellsOf = (message) => (record) => JSON.stringify(record.exception ?? '').includes(message);

/** Asks for a path under a new id, and gives the response and what the server printed for it. */
export async function request(app, path, init) {
  const id = randomBytes(16).toString('hex');
  const response = await fetch(app.url + path, {
    redirect: 'manual',
    headers: { 'x-correlation-id': id },
    ...init,
  });
  // A body that fails in mid-stream may be cut off.
  const body = await response.text().catch(() => '');
  const printed = () => app.printed().filter(({ correlationId }) => correlationId === id);
  await expect.poll(() => printed().some(isAccess), { message: `an access record of ${path}` }).toBe(true);
  await sleep(SETTLE_MS);
  return { id, response, body, records: printed() };
}

/** The records under an id, once the collector has one that meets each condition. */
async function collectedWith(app, correlationId, conditions) {
  const missing = async () => {
    const records = await app.collected({ correlationId });
    const names = Object.keys(conditions).filter((name) => !records.some(conditions[name]));
    return names.length
      ? { missing: names, found: records.map(({ code, message }) => `${code} ${message}`) }
      : null;
  };
  await expect.poll(missing, { intervals: [200] }).toBeNull();
  await sleep(SETTLE_MS);
  return app.collected({ correlationId });
}

/** Opens the loan's page, waits until it has hydrated, and gives the id of its render. */
async function openLoan(app, page) {
  const response = await page.goto(`${app.url}/loans/7`);
  const id = response.headers()['x-correlation-id'];
  await collectedWith(app, id, { hydration: ({ message }) => message === 'page ready' });
  return id;
}

/** Clicks, and gives the id that the click started. */
async function click(page, role, name) {
  await page.getByRole(role, { name }).click({ trial: true });
  // A listener of ours runs after the one of `instrument`, and before any navigation.
  const reported = page.waitForEvent('console', (message) => message.text().startsWith('clicked '));
  await page.evaluate(() => {
    const report = () => console.log(`clicked ${globalThis[Symbol.for('emlog')].page.correlationId}`);
    globalThis.addEventListener('click', report, { capture: true, once: true });
  });
  await page.getByRole(role, { name }).click();
  return (await reported).text().split(' ')[1];
}

async function expectFailedClick(app, id, message) {
  const records = await collectedWith(app, id, {
    click: ({ code }) => code === 'puibrw010',
    request: isAccess,
    "server's error": (record) => isFromServer(record) && tellsOf(message)(record),
    "browser's error": (record) => isFromPage(record) && isError(record),
  });
  expect(records.filter(isFromServer).filter(tellsOf(message))).toMatchObject([{ userId: 'u-17' }]);
  expect(records.filter((record) => isFromPage(record) && record.exception).length).toBeLessThanOrEqual(1);
}

/**
 * Declares the scenarios for one example, and returns a function that gives its running app.
 *
 * - `example`, `build` and `start` are its folder and its two commands. `node` is a version to run them on, such as
 *   `node@22`; `env` and `files` are added to the environment and to the project.
 * - `loanRoute` is the framework's pattern for /loans/7.
 * - `scripts` is the folder of the browser's scripts and maps, and `calculatorSource` the file in which Calculate throws.
 * - `dev` has the `command` of the development server, and the files to `reload` under it.
 * - `lacks` lists what the framework does not have: `stream` or `navigation`.
 */
export function frameworkScenarios(config) {
  const { lacks = [] } = config;
  let app, first;

  test.describe.configure({ mode: 'default' });
  test.beforeAll(async () => {
    test.setTimeout(900_000);
    app = await startApp(await buildExample(config), config.start);
    first = await request(app, '/loans/7');
  });
  test.afterAll(() => app?.stop());

  test('a request has one scope and one access record, with its route and user, even the first', () => {
    const { id, response, records } = first;
    expect(response.headers.get('x-correlation-id')).toBe(id);
    expect(response.headers.has('x-emlog-error')).toBe(false);
    expect(records.filter(({ message }) => message === 'loan shown')).toMatchObject([{ userId: 'u-17' }]);
    expect(records.filter(isAccess)).toMatchObject([
      { userId: 'u-17', puisrv001: { method: 'GET', url: '/loans/7', route: config.loanRoute, status: 200 } },
    ]);
  });

  for (const [place, path, message] of SERVER_FAILURES.filter(([name]) => !lacks.includes(name))) {
    test(`an error in a ${place} is logged once, with its stack`, async () => {
      const { records } = await request(app, path);
      const thrown = records.filter(({ exception }) => exception);
      expect(thrown).toMatchObject([
        { severity: 'error', userId: 'u-17', exception: { stack: expect.stringContaining(' at ') } },
      ]);
      expect(
        app
          .printed()
          .filter(({ time }) => time >= records[0].time)
          .filter(tellsOf(message)),
      ).toEqual(thrown);
      expect(records.filter(isAccess)).toHaveLength(1);
    });
  }

  test('a redirect, a deliberate 404 and an unmatched URL are not errors', async () => {
    const answers = await Promise.all(
      ['/old-loans', '/loans/0', '/nowhere'].map((path) => request(app, path)),
    );
    for (const { response, records } of answers) {
      expect(records.filter(isError)).toEqual([]);
      expect(records.filter(isAccess)).toMatchObject([{ puisrv001: { status: response.status } }]);
    }
    expect(answers[0].response.headers.get('location')).toContain('/loans/7');
    expect(answers[2].response.status).toBe(404);
  });

  test("the page has the render's id, and its assets and deliveries make no noise", async ({ page }) => {
    const before = app.printed().length;
    const id = await openLoan(app, page);
    expect(app.printed().slice(before).filter(isAccess)).toMatchObject([
      { correlationId: id, puisrv001: { url: '/loans/7' } },
    ]);
    expect((await app.collected({ correlationId: id })).filter(isError)).toEqual([]);
  });

  test("a failed action gives the click, the request and both sides' errors under one id", async ({
    page,
  }) => {
    const pageId = await openLoan(app, page);
    const id = await click(page, 'button', 'Approve');
    expect(id).not.toBe(pageId);
    await expectFailedClick(app, id, 'The rates service did not answer');
  });

  if (!lacks.includes('navigation')) {
    test("a failed navigation gives the click, the request and both sides' errors under one id", async ({
      page,
    }) => {
      await openLoan(app, page);
      await expectFailedClick(app, await click(page, 'link', 'History'), 'The loader broke');
    });
  }

  test('a request that logs an error and answers 200 releases the trail of its click', async ({ page }) => {
    await openLoan(app, page);
    const records = await collectedWith(app, await click(page, 'button', 'Save'), {
      click: ({ code }) => code === 'puibrw010',
      "page's request": (record) => isFromPage(record) && dataOf(record)?.url?.endsWith('/api/notes'),
      "server's request": (record) => isAccess(record) && dataOf(record).status === 200,
    });
    expect(records.filter(isError)).toMatchObject([{ message: 'The note was not indexed' }]);
  });

  test('an error that the framework catches in the browser is logged once, and its frame is source-mapped', async ({
    page,
  }) => {
    await openLoan(app, page);
    const isCalculators = tellsOf('The calculator broke');
    const id = await click(page, 'button', 'Calculate');
    const errors = (await collectedWith(app, id, { error: isCalculators })).filter(isError);
    expect(errors).toHaveLength(1);

    const cli = join('node_modules/emlog', manifest.bin.emlog);
    const release = ['--app', errors[0].appName, '--app-version', errors[0].appVersion];
    const args = [cli, 'sourcemaps', config.scripts, ...release, '--url', `${app.url}/logs`];
    await run(process.execPath, args, app.folder, { EMLOG_TOKEN: TOKEN });
    const mapped = JSON.stringify(await app.read(`stacks?id=${errors[0].id}`));
    expect(mapped).toContain(config.calculatorSource);
    expect(mapped).toMatch(/throw new Error\('The calculator broke'\)/);
  });

  test("the viewer is served from the app's origin, and shows the server's records", async ({ page }) => {
    const { id } = await request(app, '/loans/7');
    await collectedWith(app, id, { request: isAccess });
    // The viewer is opened at the address that the framework's page in the manual gives.
    const manual = readFileSync(join(CHECKOUT, `docs/frameworks/${basename(config.example)}.md`), 'utf8');
    const [, path] = /open <http:\/\/[^/]+([^#>]*)/.exec(manual);
    await page.goto(`${app.url}${path}?correlationId=${id}#token=${TOKEN}`);
    await expect(page.getByText('loan shown').first()).toBeVisible();
    expect(app.printed().filter((record) => dataOf(record)?.url?.startsWith('/logs'))).toEqual([]);
  });

  if (config.dev) test('hot reload doubles nothing', () => reloadUnder(app, config.dev));
  return () => app;
}

/** Vite's watcher ignores a change that comes within 50 ms of the file's last, and a reload can be that quick. */
const BETWEEN_SAVES_MS = 500;

async function reloadUnder(project, { command, reload }) {
  const dev = await startApp(project, command, await freePort());
  const originals = reload
    .map((path) => join(dev.folder, path))
    .map((path) => [path, readFileSync(path, 'utf8')]);
  const ask = () =>
    fetch(`${dev.url}/api/notes`, { method: 'POST' }).then(
      ({ ok }) => ok,
      () => false,
    );
  try {
    await expect.poll(ask, { timeout: 120_000 }).toBe(true);
    for (const round of [1, 2]) {
      const mark = `reloaded ${round}`;
      await sleep(BETWEEN_SAVES_MS);
      for (const [path] of originals) appendFileSync(path, `console.log('${mark}');\n`);
      await expect
        .poll(async () => (await ask()) && dev.stdout.includes(mark), { timeout: 60_000 })
        .toBe(true);
    }
    const { records } = await request(dev, '/api/broken');
    expect(records.filter(isAccess)).toHaveLength(1);
    expect(records.filter(tellsOf('The handler broke'))).toHaveLength(1);
  } catch (failure) {
    const output = `${dev.stdout.slice(-3000)}\n${dev.stderr.slice(-3000)}`;
    throw new Error(`The dev server's last output was:\n${output}`, { cause: failure });
  } finally {
    await dev.stop();
    for (const [path, text] of originals) writeFileSync(path, text);
  }
}

import { expect, test } from '../../support/instrumented-page.js';

const MINUTE_MS = 60_000;

/** Only a logger with a collector stores the session. */
const APP = `<button>Go</button><script>
  const app = recordingLogger('Stored', {
    collector: '/status/204',
    transports: (defaults) => [...defaults, { write: (line) => lines.push(line) }],
  });
  const session = () => (app.info('now'), JSON.parse(lines.at(-1)).context.sessionId);
</script>`;

test('a session ends after 30 minutes with no input and no record, however the page polls', async ({
  open,
  page,
}) => {
  let now = Date.now();
  const wait = (minutes) => page.clock.setFixedTime((now += minutes * MINUTE_MS));
  await wait(0);
  await open(APP);
  const first = await page.evaluate('session()');
  await wait(20);
  await page.click('button');
  await wait(20);
  expect(await page.evaluate('session()')).toBe(first);

  await wait(20);
  await page.evaluate(`fetch('/status/200').then(() => {})`);
  await wait(20);
  await page.click('button');
  const second = await page.evaluate('session()');
  expect(second).not.toBe(first);

  await page.reload();
  expect(await page.evaluate('session()')).toBe(second);
  await wait(3 * 24 * 60);
  await page.reload();
  expect(await page.evaluate('session()')).not.toBe(second);
});

test('a session ends when a different user signs in, also on the next page', async ({ open, page }) => {
  const sessionOf = (user) => page.evaluate((id) => (app.setUser(id), session()), user);
  await open(APP);
  const first = await sessionOf(undefined);
  for (const user of ['ann', undefined, 'ann']) expect(await sessionOf(user)).toBe(first);
  const second = await sessionOf('bob');
  await page.reload();
  expect(await sessionOf('bob')).toBe(second);
  await page.reload();
  expect(new Set([first, second, await sessionOf('ann')]).size).toBe(3);
});

test('a session of release 0.1 goes on, and one in format 1 is read', async ({ open, page }) => {
  await open(APP, { before: `<script>sessionStorage['emlog.session'] = '9f1c0a4e6b7d2c35'</script>` });
  expect(await page.evaluate('session()')).toBe('9f1c0a4e6b7d2c35');
  await open(APP, {
    before: `<script>sessionStorage['emlog.session.1'] = '{"activeAt":1772366401000,"users":{"Stored":"ann"}}'</script>`,
  });
  expect(await page.evaluate('session()')).not.toBe('9f1c0a4e6b7d2c35');
});

test('warnings and errors name the browser, and records are marked while the page is prerendered', async ({
  open,
  page,
  records,
}) => {
  await open(`<script>
    Object.defineProperty(document, 'prerendering', { value: true, configurable: true });
    log.info('unseen');
    delete document.prerendering;
    log.warn('seen');
    log.error('seen');
  </script>`);
  const userAgent = await page.evaluate('navigator.userAgent');
  expect((await records()).map(({ context }) => [context.prerendering, context.userAgent])).toEqual([
    ['true', undefined],
    [undefined, userAgent],
    [undefined, userAgent],
  ]);
});

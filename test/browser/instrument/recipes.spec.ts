// These run the samples of docs/reference/browser.md as they are printed.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { bundleAsGlobals, expect, test } from '../../support/instrumented-page.js';

const MANUAL = readFileSync(new URL('../../../docs/reference/browser.md', import.meta.url), 'utf8');

/** Runs the first sample under a heading in the page. `modules` are the app's files that it imports. */
async function runRecipe(page, heading, modules) {
  const [, sample] = /```\w+\n(.*?)```/s.exec(MANUAL.split(`\n## ${heading}\n`)[1]);
  const folder = test.info().outputPath('app');
  mkdirSync(folder);
  const files = {
    'main.ts': `${sample}export const ran = true;`,
    'log.js': 'export const { log } = window;',
    ...modules,
  };
  for (const [name, source] of Object.entries(files)) writeFileSync(`${folder}/${name}`, source);
  await page.addScriptTag({ content: await bundleAsGlobals(pathToFileURL(`${folder}/main.ts`)) });
}

test("the Vue recipe logs a component's error once, under its click", async ({ open, page, trail }) => {
  await open('<div id="app"></div>');
  await runRecipe(page, 'Vue', {
    'app.js': `import { h } from 'vue';
      const onClick = () => { throw new Error('boom') };
      export const App = { name: 'LoanCard', render: () => h('button', { id: 'approve', onClick }, 'Approve') };`,
  });
  await page.click('#approve');

  const found = await trail();
  expect(found).toMatchObject([
    { code: 'puibrw010' },
    {
      correlationId: found[0].correlationId,
      puilog001: { component: 'LoanCard' },
      exception: { message: 'boom' },
    },
  ]);
});

test("the Web Vitals recipe logs LCP, INP and CLS under the page load's id", async ({
  open,
  page,
  records,
}) => {
  // A handler that is slow enough for the browser to time.
  await open(`<h1>Loans</h1><script>log.info('loaded')</script>
    <button onclick="for (const end = Date.now() + 60; Date.now() < end; );">Approve</button>`);
  const observed = (type) =>
    page.evaluate(
      (entryType) =>
        new Promise((resolve) =>
          new PerformanceObserver(() => resolve()).observe({ type: entryType, buffered: true }),
        ),
      type,
    );
  await runRecipe(page, 'Core Web Vitals');
  await observed('largest-contentful-paint');
  await page.click('button');
  await observed('first-input');

  // A page under automation is never hidden. This says that it is, until web-vitals has seen every entry.
  const namesOnHiding = async () => {
    await page.evaluate(() => {
      Object.defineProperty(document, 'visibilityState', { value: 'hidden' });
      document.dispatchEvent(new Event('visibilitychange', { bubbles: true }));
    });
    return new Set((await records()).slice(1).map(({ locpip900 }) => locpip900.name));
  };
  await expect.poll(namesOnHiding).toEqual(new Set(['CLS', 'INP', 'LCP']));

  const [{ correlationId }, ...vitals] = await records();
  for (const vital of vitals)
    expect(vital).toMatchObject({ correlationId, locpip900: { value: expect.any(Number) } });
});

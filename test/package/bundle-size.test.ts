// What a page pays for emlog, from dist/, as its bundler sees it. Sizes are exact, so they are held as a budget.
import { gzipSync } from 'node:zlib';
import { build } from 'vite';
import { expect, test } from 'vitest';

const ENTRY = 'page.js';

async function bundle(imports: Record<string, string>) {
  const source = Object.entries(imports).map(([name, from]) => `export { ${name} } from '${from}';`);
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    // Vite would take this from the test run.
    define: { 'process.env.NODE_ENV': '"production"' },
    plugins: [
      {
        name: 'page',
        resolveId: (id) => (id === ENTRY ? `${import.meta.dirname}/${ENTRY}` : undefined),
        load: (id) => (id.endsWith(`package/${ENTRY}`) ? source.join('\n') : undefined),
      },
    ],
    build: { write: false, rolldownOptions: { input: ENTRY, preserveEntrySignatures: 'strict' } },
  });
  return output[0].code;
}

const LOGGER = { createLogger: 'emlog' };

test.each([
  ['createLogger with delivery', LOGGER, 20_800],
  ['the same with instrument', { ...LOGGER, instrument: 'emlog/browser' }, 26_500],
])('%s stays within its budget', async (_name, imports, budgetBytes) => {
  const code = await bundle(imports);
  expect(code).toContain('sendBeacon');
  expect(gzipSync(code, { level: 9 }).length).toBeLessThanOrEqual(budgetBytes);
});

test.each([
  ['callSite', 'emlog', 'callSite:'],
  ['libraryLogger', 'emlog', 'adopter'],
  ['ecs', 'emlog/formats', 'ecs.version'],
  ['instrument', 'emlog/browser', 'unhandledrejection'],
  ['watchDeadClicks', 'emlog/browser', 'puibrw013'],
])('%s is in a bundle only if it is imported', async (name, from, marker) => {
  expect(await bundle({ ...LOGGER, [name]: from })).toContain(marker);
  expect(await bundle(LOGGER)).not.toContain(marker);
});

import { expect, test } from '@playwright/test';
import { frameworkScenarios } from '../../support/framework-scenarios.js';
import { EARLY_SCRIPT, expectErrorInPage, outline, siteScenarios } from '../../support/site-scenarios.js';

/** Ways to fail that the example has no need of. */
const files = {
  'app/pages/later.vue': `
    <script setup>useAsyncData('rate', async () => { throw new Error('The update broke'); }, { server: false });</script>
    <template><p /></template>`,
  'app/pages/early.vue': `<script setup>useHead({ script: [{ innerHTML: "${EARLY_SCRIPT}" }] });</script><template><p /></template>`,
  'app/pages/data.vue': `
    <script setup>await useAsyncData('rate', async () => { throw new Error('The data broke'); });</script>
    <template><p /></template>`,
  'server/api/connect.ts': `
    import { log } from '#shared/log';
    export default fromNodeMiddleware((req, res, next) => void setTimeout(() => { log.info('connect ran'); res.end(); }));`,
  'server/api/caused.ts': `
    export default defineEventHandler(() => { throw new Error('No rates', { cause: new Error('No socket') }); });`,
  'server/api/unavailable.ts': `
    export default defineEventHandler(() => { throw createError({ status: 503, message: 'Being updated' }); });`,
  'server/api/piped.ts': `
    export default defineEventHandler(() => new ReadableStream({
      start: (output) => output.enqueue('first'),
      pull: () => new Promise((_, reject) => setTimeout(reject, 50, new Error('The pipe broke'))),
    }));`,
};

const running = frameworkScenarios({
  example: 'examples/nuxt',
  files,
  node: 'node@22',
  build: ['nuxt', 'build'],
  start: ['node', '.output/server/index.mjs'],
  loanRoute: '/loans/:id',
  scripts: '.output/public',
  calculatorSource: 'pages/loans/[id].vue',
  dev: {
    command: ['nuxt', 'dev', '--host', '127.0.0.1', '--port', '$PORT'],
    reload: ['server/plugins/emlog.ts', 'shared/log.ts'],
  },
});
siteScenarios(running);

const CASES = {
  'an error that useAsyncData catches is logged once': ['/data', 'puisrv006 The data broke', 'puisrv001 200'],
  'a Node middleware keeps the scope': ['/api/connect', 'puilog001', 'puisrv001 200'],
  'an error with a cause is logged itself': ['/api/caused', 'puisrv002 500 No rates'],
  "a handler's 503 is one error": ['/api/unavailable', 'puisrv002 503 Being updated'],
};

for (const [name, [path, ...records]] of Object.entries(CASES)) {
  test(name, async () => expect(await outline(running(), path)).toEqual(records));
}

test('an error that useAsyncData catches in the browser is logged once', ({ page }) =>
  expectErrorInPage(running(), page, '/later', 'The update broke'));

test("a handler's stream is logged when it fails, though h3 leaves the response open", async () => {
  const { body } = await fetch(`${running().url}/api/piped`);
  await expect.poll(() => running().stdout).toContain('"message":"The pipe broke"');
  await body.cancel();
});

import { expect, test } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { startApp } from '../../support/framework-app.js';
import { frameworkScenarios, request } from '../../support/framework-scenarios.js';
import { freePort } from '../../support/free-ports.js';
import { CHECKOUT } from '../../support/installed-package.js';
import { EARLY_SCRIPT, outline, siteScenarios } from '../../support/site-scenarios.js';

/** Ways to fail that the example has no need of. */
const files = {
  'src/pages/404.astro': `---\nexport const prerender = true;\n---\n<p>Not found</p>`,

  'src/pages/early.astro': `---\nimport Layout from '../Layout.astro';\n---\n<Layout><script is:inline>${EARLY_SCRIPT}</script></Layout>`,
  'src/pages/rewritten.astro': `---\nreturn Astro.rewrite('/broken/loader');\n---`,
  'src/pages/refused.astro': `---
    import { actions } from 'astro:actions';
    await Astro.callAction(actions.refuse, {});\n---`,
  'src/actions/index.ts': readFileSync(`${CHECKOUT}examples/astro/src/actions/index.ts`, 'utf8')
    .replace(
      'server = {',
      `server = { refuse: defineAction({ handler() { throw new ActionError({ code: 'CONFLICT' }); } }),`,
    )
    .replace('import { ', 'import { ActionError, '),
};

const DEV_COMMAND = ['astro', 'dev', '--host', '127.0.0.1', '--port', '$PORT'];

const running = frameworkScenarios({
  example: 'examples/astro',
  files,
  // Astro asks for a later Node 22 than npm has.
  node: 'node@24',
  build: ['astro', 'build'],
  start: ['node', 'dist/server/entry.mjs'],
  loanRoute: '/loans/[id]',
  scripts: 'dist/client',
  calculatorSource: 'src/Calculator.ts',
  lacks: ['navigation'],
  dev: {
    command: DEV_COMMAND,
    reload: ['src/middleware.ts', 'src/log.ts'],
  },
});
siteScenarios(running);

const CASES = {
  'an error behind a rewrite is logged once': ['/rewritten', 'puisrv002 500 The loader broke'],
  "an action's deliberate 4xx is no error": ['/refused', 'puisrv001 200'],
  'an error in mid-stream fails the request, whose status was 200': [
    '/broken/stream',
    'puisrv002 200 The stream broke',
  ],
};

for (const [name, [path, ...records]] of Object.entries(CASES)) {
  test(name, async () => expect(await outline(running(), path)).toEqual(records));
}

test('the collector answers in development too, beside a prerendered 404 page', async () => {
  const dev = await startApp(running(), DEV_COMMAND, await freePort());
  try {
    const { id } = await request(dev, '/loans/7');
    await expect.poll(() => dev.collected({ correlationId: id })).toHaveLength(2);
  } finally {
    await dev.stop();
  }
});

import { expect, test } from '@playwright/test';
import { frameworkScenarios } from '../../support/framework-scenarios.js';
import { EARLY_SCRIPT, expectErrorInPage, outline, siteScenarios } from '../../support/site-scenarios.js';

/** Ways to fail that the example has no need of. */
const files = {
  'src/routes/later/+page.svelte': `
    <script>
      let isMounted = $state(false);
      $effect(() => void (isMounted = true));
      function rate() { throw new Error('The update broke'); }
    </script>
    {#if isMounted}{rate()}{/if}`,
  'src/routes/early/+page.svelte': `{@html "<script>${EARLY_SCRIPT}</scr" + "ipt>"}`,
  'src/routes/unavailable/+page.server.ts': `
    import { error } from '@sveltejs/kit';
    export const load = () => error(503, 'The rates are being updated');`,
  'src/routes/unavailable/+page.svelte': '',
  'src/routes/proxy/+server.ts': `export const GET = ({ fetch }) => fetch('/api/broken');`,
  'src/lib/server/sign-in.ts': `
    import { error, redirect } from '@sveltejs/kit';
    import { log } from '../log';
    export function signIn({ event, resolve }) {
      log.setUser('u-17');
      if (event.url.pathname === '/old-loans') redirect(307, '/loans/7');
      if (event.url.pathname === '/hook/refuses') error(401, 'Sign in');
      if (event.url.pathname === '/hook/unavailable') error(503, 'Signing in is off');
      if (event.url.pathname === '/hook/throws') throw new Error('The hook broke');
      return resolve(event);
    }`,
};

const running = frameworkScenarios({
  example: 'examples/sveltekit',
  files,
  node: 'node@22',
  build: ['vite', 'build'],
  start: ['node', 'build'],
  loanRoute: '/loans/[id]',
  scripts: 'build/client',
  calculatorSource: 'src/routes/calculator/+page.ts',
  dev: {
    command: ['vite', 'dev', '--host', '127.0.0.1', '--port', '$PORT'],
    reload: ['src/hooks.server.ts', 'src/lib/log.ts'],
  },
});
siteScenarios(running);

const CASES = {
  "a later hook's 401 is no error": ['/hook/refuses', 'puisrv001 401'],
  "a later hook's 503 is one error": ['/hook/unavailable', 'puisrv002 503 Signing in is off'],
  "a later hook's error is logged once": ['/hook/throws', 'puisrv002 500 The hook broke'],
  "a loader's 503 is one error": ['/unavailable', 'puisrv002 503 The rates are being updated'],
  'a failed in-process call is one error': ['/proxy', 'puisrv002 500 The handler broke'],
};

for (const [name, [path, ...records]] of Object.entries(CASES)) {
  test(name, async () => expect(await outline(running(), path)).toEqual(records));
}

test('a render that fails in the browser is logged once', ({ page }) =>
  expectErrorInPage(running(), page, '/later', 'The update broke'));

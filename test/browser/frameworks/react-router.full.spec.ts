import { expect, test } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { frameworkScenarios } from '../../support/framework-scenarios.js';
import { CHECKOUT } from '../../support/installed-package.js';
import { EARLY_SCRIPT, outline, siteScenarios } from '../../support/site-scenarios.js';

/** Ways to fail that the example has no need of. */
const files = {
  'app/routes.ts': readFileSync(`${CHECKOUT}examples/react-router/app/routes.ts`, 'utf8').replace(
    '];',
    `...['early', 'late', 'guarded', 'unavailable'].map((name) => route(name, 'routes/' + name + '.tsx'))];`,
  ),
  'app/routes/early.tsx': `export default () => <script dangerouslySetInnerHTML={{ __html: "${EARLY_SCRIPT}" }} />;`,
  'app/routes/late.tsx': `
    import { lazy, Suspense } from 'react';
    const Late = lazy(() => new Promise((_, reject) => setTimeout(reject, 50, new Error('The late part broke'))));
    export default () => <main><Suspense><Late /></Suspense></main>;`,
  'app/routes/guarded.tsx': `
    export const middleware = [() => { throw new Error('The middleware broke'); }];
    export default () => null;`,
  'app/routes/unavailable.tsx': `
    export function loader() { throw new Response('The rates are being updated', { status: 503 }); }
    export default () => null;`,
};

const running = frameworkScenarios({
  example: 'examples/react-router',
  files,
  node: 'node@22',
  build: ['react-router', 'build'],
  start: ['react-router-serve', 'build/server/index.js'],
  loanRoute: '/loans/:id',
  scripts: 'build/client',
  calculatorSource: 'app/routes/loan.tsx',
  dev: {
    command: ['react-router', 'dev', '--host', '127.0.0.1', '--port', '$PORT'],
    reload: ['app/entry.server.tsx', 'app/log.ts'],
  },
});
siteScenarios(running);

const CASES = {
  'a component that throws after the shell is logged once': [
    '/late',
    'puisrv006 The late part broke',
    'puisrv001 200',
  ],
  "a later middleware's error is logged once": ['/guarded', 'puisrv002 500 The middleware broke'],
  "a loader's 503 is one error": ['/unavailable', 'puisrv002 503'],
  "a streamed promise of a navigation's data is logged when it rejects": [
    '/broken/stream.data',
    'puisrv006 The stream broke',
    'puisrv001 200',
  ],
  'data for an unmatched URL has an access record': ['/nowhere.data', 'puisrv001 404'],
};

for (const [name, [path, ...records]] of Object.entries(CASES)) {
  test(name, async () => expect(await outline(running(), path)).toEqual(records));
}

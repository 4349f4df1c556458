import { expect, test } from '@playwright/test';
import { readFileSync } from 'node:fs';
import { stripVTControlCharacters } from 'node:util';
import { startApp } from '../../support/framework-app.js';
import { frameworkScenarios, request } from '../../support/framework-scenarios.js';
import { freePort } from '../../support/free-ports.js';
import { EARLY_SCRIPT, expectErrorInPage } from '../../support/site-scenarios.js';

/** Places to log from, and ways to fail, that the example has no need of. */
const files = {
  // This logger is made, and its module loaded, in the middle of a prerender.
  'app/late/logger.ts': `
    import { callSite, createLogger } from 'emlog';
    export const late = createLogger({ team: 'LOC', appName: 'LOC.Late', appVersion: '1.0.0', processors: [callSite()] });`,
  'app/late/badge.tsx': `'use client';
    import { log } from '../../log';
    export function Badge() {
      log.warn('client component prerendered');
      return 'badge';
    }`,
  'app/late/page.tsx': `
    import { Badge } from './badge';
    export default async function Late() {
      const { late } = await import('./logger');
      late.child({ logger: 'late' }).timer().error('late logger prerendered', new Error('no rates'));
      return <Badge />;
    }`,
  'app/api/wrapped/route.ts': `
    import { withRequestLog } from 'emlog/server';
    import { log } from '../../../log';
    export const POST = withRequestLog(log, async () => {
      throw new Error('The wrapped handler broke');
    });`,
  'app/api/later/route.ts': `
    import { after } from 'next/server';
    import { setTimeout as sleep } from 'node:timers/promises';
    import { log } from '../../../log';
    export function POST() {
      after(() => sleep(300).then(() => log.info('receipt mailed')));
      return new Response('accepted');
    }`,
  'app/early/page.tsx': `export default () => <script dangerouslySetInnerHTML={{ __html: "${EARLY_SCRIPT}" }} />;`,
  'app/cached/page.tsx': `
    import { log } from '../../log';
    async function rate() {
      'use cache';
      log.info('cached function prerendered');
      return 4.5;
    }
    export function generateMetadata() {
      log.info('metadata prerendered');
      return { title: 'Rates' };
    }
    export default async function Rates() {
      return <p>{await rate()}</p>;
    }`,
  'pages/old/[id].tsx': `
    export function getServerSideProps() {
      throw new Error('The old page broke');
    }
    export default () => 'old';`,
  // The example's own proxy, with a way to make it throw.
  'proxy.ts': readFileSync('examples/next/proxy.ts', 'utf8').replace(
    'proxy() {',
    `proxy({ url }: Request) { if (url.includes('?expired')) throw new Error('The proxy broke');`,
  ),
  // A serverless host, which ends the process once it has nothing to wait for.
  'host.cjs': `
    let awaited = 0;
    const settle = () => setImmediate(() => --awaited || process.kill(process.pid, 'SIGKILL'));
    const context = { waitUntil: (work) => void (awaited++, work.finally(settle)) };
    globalThis[Symbol.for('@next/request-context')] = { get: () => context };`,
};

const running = frameworkScenarios({
  example: 'examples/next',
  files,
  // The output is moved out of the project, so that it finds no package but those that were traced into it.
  build: [
    'sh',
    '-c',
    'next build 2>&1 && cp -r .next/static .next/standalone/.next/ && rm -rf "$PWD-out" && mv .next/standalone "$PWD-out"',
  ],
  start: ['sh', '-c', 'exec node "$PWD-out/server.js"'],
  loanRoute: '/loans/[id]',
  scripts: '.next/static',
  calculatorSource: 'app/loans/[id]/calculator.tsx',
  dev: { command: ['next', 'dev', '--hostname', '127.0.0.1'], reload: ['instrumentation.ts', 'log.ts'] },
});

test('log calls leave a page prerendered, and the build has no warning', async () => {
  const { output, url } = running();
  for (const place of ['home', 'client component', 'late logger', 'cached function', 'metadata'])
    expect(output).toContain(`"message":"${place} prerendered"`);
  for (const path of ['/late', '/cached']) expect(output).toContain(`○ ${path}`);
  expect(output).toMatch(/"callSite":"(?!node:)/);
  // Wherever `CI` is set, Next also remarks that it has no cache.
  expect(stripVTControlCharacters(output)).not.toMatch(
    /build encountered|with warnings|⚠(?! No build cache)/i,
  );
  expect(await (await fetch(`${url}/late`)).text()).toContain('badge');
});

test('a route that is also wrapped in withRequestLog has one access record', async () => {
  const { records } = await request(running(), '/api/wrapped', { method: 'POST' });
  expect(records).toMatchObject([{ code: 'puisrv002', exception: { message: 'The wrapped handler broke' } }]);
});

test("an error in the proxy, or in the Pages Router, is its request's one record", async () => {
  const [proxy, page] = await Promise.all(
    ['/loans/7?expired', '/old/7'].map((path) => request(running(), path)),
  );
  // Next goes on with a request that its proxy has failed, and may then meet an error of its own.
  const ours = proxy.records.filter(({ exception }) => exception?.code !== 'ERR_HTTP_HEADERS_SENT');
  expect(ours).toMatchObject([{ code: 'puisrv002', exception: { message: 'The proxy broke' } }]);
  expect(page.records).toMatchObject([
    { puisrv002: { route: '/old/[id]' }, exception: { message: 'The old page broke' } },
  ]);
});

test('a serverless host waits until the access record, and what `after` logs, are delivered', async () => {
  const app = running();
  const hosted = await startApp(
    { ...app, env: { EMLOG_COLLECTOR: `${app.url}/logs/v1/emlog` } },
    ['sh', '-c', 'node --require ./host.cjs "$PWD-out/server.js"; echo frozen'],
    await freePort(),
  );
  try {
    const response = await fetch(`${hosted.url}/api/later`, { method: 'POST' });
    await expect.poll(() => hosted.stdout).toContain('frozen');
    const correlationId = response.headers.get('x-correlation-id');
    expect(await app.collected({ correlationId, order: 'asc' })).toMatchObject([
      { userId: 'u-17', puisrv001: { route: '/api/later' } },
      { userId: 'u-17', message: 'receipt mailed' },
    ]);
  } finally {
    await hosted.stop();
  }
});

test("an error from before the bundle ran is logged under the render's id", async ({ page }) => {
  await expectErrorInPage(running(), page, '/early', 'The page broke early');
});

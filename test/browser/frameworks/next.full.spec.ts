import { expect, test } from '@playwright/test';
import { frameworkScenarios, request } from '../../support/framework-scenarios.js';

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
  for (const message of ['home prerendered', 'client component prerendered', 'late logger prerendered'])
    expect(output).toContain(`"message":"${message}"`);
  expect(output).toMatch(/○ \/late\b/);
  expect(output).toMatch(/"callSite":"(?!node:)/);
  expect(output).not.toMatch(/warning|⚠/i);
  expect(await (await fetch(`${url}/late`)).text()).toContain('badge');
});

test('a route that is also wrapped in withRequestLog has one access record', async () => {
  const { records } = await request(running(), '/api/wrapped', { method: 'POST' });
  expect(records).toMatchObject([{ code: 'puisrv002', exception: { message: 'The wrapped handler broke' } }]);
});

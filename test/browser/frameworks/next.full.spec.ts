import { expect, test } from '@playwright/test';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createWorkspace, run, startServer } from '../../support/installed-package.js';
import { parseRecords } from '../../support/records.js';

/** Next has deprecated its edge runtime, so the example has no such route; apps still do. */
const EDGE_ROUTE = `
  import { withRequestLog } from 'emlog/server';
  import { log } from '../../log';
  export const runtime = 'edge';
  export const GET = withRequestLog(log, async () => {
    await new Promise((resolve) => setTimeout(resolve));
    log.setUser('u-edge');
    return new Response('ok');
  });`;

let workspace, collector, app, buildOutput;

test.describe.configure({ mode: 'default' });

test.beforeAll(async () => {
  test.setTimeout(900_000);
  workspace = createWorkspace();
  const project = await workspace.install(await workspace.tarball(), 'examples/next');
  mkdirSync(join(project, 'app/edge'));
  writeFileSync(join(project, 'app/edge/route.ts'), EDGE_ROUTE);
  const [emlog, next] = ['emlog', 'next'].map((name) => join(project, 'node_modules/.bin', name));

  collector = await startServer(emlog, ['collect', '--port', '0', '--token', 'reader'], project);
  const env = { NEXT_TELEMETRY_DISABLED: '1', NEXT_PUBLIC_COLLECTOR: `${collector.url}/v1/emlog` };
  buildOutput = await run(next, ['build'], project, env);
  app = await startServer(next, ['start', '--hostname', '127.0.0.1', '--port', '0'], project, env);
});

test.afterAll(async () => {
  await Promise.all([app?.stop(), collector?.stop()]);
  workspace.remove();
});

/** Waits until the collector has records like these under the id. */
async function expectCollected(correlationId, wanted) {
  async function collected() {
    const response = await fetch(`${collector.url}/v1/records?correlationId=${correlationId}`, {
      headers: { authorization: 'Bearer reader' },
    });
    return (await response.json()).records.map(({ record }) => record);
  }
  await expect
    .poll(collected)
    .toEqual(expect.arrayContaining(wanted.map((each) => expect.objectContaining(each))));
}

async function openLoan(page) {
  await page.goto(app.url);
  const correlationId = await page.locator('meta[name=emlog-correlation-id]').getAttribute('content');
  await expectCollected(correlationId, [{ message: 'ready to approve' }]);
  return correlationId;
}

test('the middleware, the server component and the client component share the id of a page load', async ({
  page,
}) => {
  const correlationId = await openLoan(page);
  await expectCollected(correlationId, [{ code: 'locnxt001' }, { code: 'locnxt002', userId: 'u-17' }]);
  expect(await openLoan(page)).not.toBe(correlationId);
});

test("a click, the route handler's error and the browser's error share an id of their own", async ({
  page,
}) => {
  const pageId = await openLoan(page);
  const request = page.waitForRequest('**/api/approve');
  await page.getByRole('button', { name: 'Approve' }).click();
  await expect(page.getByRole('status')).toHaveText('Approval failed.');

  const correlationId = (await request).headers()['x-correlation-id'];
  expect(correlationId).not.toBe(pageId);
  await expectCollected(correlationId, [
    { code: 'puibrw010' },
    { code: 'locnxt003', userId: 'u-17' },
    {
      code: 'puisrv002',
      userId: 'u-17',
      exception: expect.objectContaining({ message: expect.stringContaining('rates') }),
    },
    { code: 'locnxt004' },
  ]);
});

test('a route on the edge runtime has a scope too, and builds with no warning about Node', async () => {
  const { headers } = await fetch(`${app.url}/edge`);
  const printed = () => parseRecords(app.stdout.replace(/^[^{].*$/gm, ''));
  await expect
    .poll(printed)
    .toContainEqual(
      expect.objectContaining({ userId: 'u-edge', correlationId: headers.get('x-correlation-id') }),
    );
  expect(buildOutput).not.toContain('Node.js');
});

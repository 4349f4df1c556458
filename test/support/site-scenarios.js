// What the adapters that write into a page's head pass, besides the table of every framework.
//
// The example's / is prerendered, and the spec adds /early, whose body has the inline script in EARLY_SCRIPT.
import { expect, test } from '@playwright/test';
import { request } from './framework-scenarios.js';

export const EARLY_SCRIPT = "throw new Error('The page broke early')";

/** Each record of a request as its code, with its status and its exception's message if it has them. */
export async function outline(app, path, init) {
  const { records } = await request(app, path, init);
  return records.map((record) =>
    [record.code, record[record.code]?.status, record.exception?.message].filter(Boolean).join(' '),
  );
}

/** Opens a page, which is to log just this error, under the id of its render. */
export async function expectErrorInPage(app, page, path, message) {
  const response = await page.goto(app.url + path);
  const correlationId = response.headers()['x-correlation-id'];
  const thrown = async () =>
    (await app.collected({ correlationId })).flatMap(({ exception }) => exception?.message ?? []);
  await expect.poll(thrown).toEqual([message]);
}

export function siteScenarios(running) {
  test("a rendered page has its id in its head, and a prerendered one has no build's id", async () => {
    const { id, body } = await request(running(), '/loans/7');
    expect(body.match(/<meta name="emlog-correlation-id" content="\w+">/g)).toEqual([
      expect.stringContaining(id),
    ]);
    const prerendered = await (await fetch(running().url)).text();
    expect(prerendered).toContain('Loan 7');
    expect(prerendered).not.toContain('<meta name="emlog-correlation-id"');
  });

  test("an error from before the bundle ran is logged under the render's id", async ({ page }) => {
    await expectErrorInPage(running(), page, '/early', 'The page broke early');
  });
}

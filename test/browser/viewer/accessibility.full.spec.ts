import AxeBuilder from '@axe-core/playwright';
import { expect } from '@playwright/test';
import { failure, record, test } from './fixtures.js';

for (const colorScheme of ['light', 'dark'])
  for (const width of [1280, 375])
    test(`every view passes axe and fits, in ${colorScheme} at ${width} px`, async ({ page, viewer }) => {
      async function check(ready) {
        await expect(page.locator(ready).first()).toBeVisible();
        expect((await new AxeBuilder({ page }).analyze()).violations).toEqual([]);
        const overflows = (parts) => parts.filter((part) => part.scrollWidth > part.clientWidth).length;
        expect(await page.locator('html, .view, .detail, .card').evaluateAll(overflows)).toBe(0);
      }

      const long = 'long'.repeat(80);
      const exception = {
        name: 'Error',
        message: long,
        stack: '    at f (/app.js:1:1)\n'.repeat(5),
        cause: long,
      };
      const failed = failure('', {
        exception,
        userId: long,
        context: { sessionId: 's', durationMs: '4', element: long, url: `https://example.com/${long}` },
      });
      await viewer.putMap('app.js', {
        version: 3,
        sources: ['a.ts'],
        sourcesContent: [`${long}\nb`],
        mappings: 'AAAA',
      });
      await viewer.send([failed], { behindMs: 60_000 });
      await viewer.send(
        ['trace', 'debug', 'info', 'warn'].map((severity) => record(long, { severity, appName: long })),
      );
      await page.emulateMedia({ colorScheme });
      await page.setViewportSize({ width, height: 800 });

      await page.goto(viewer.url);
      await check('[name=token]');
      const views = {
        '?logger=loans&severity=trace,debug,info,warn,error': '.bars',
        '?view=timeline&sessionId=s': '.row',
        [`?view=timeline&sessionId=s&record=${failed.id}`]: '.culprit',
        [`?userId=no${long}`]: '.notice',
      };
      for (const [query, ready] of Object.entries(views)) {
        await viewer.open(query);
        await check(ready);
      }

      await viewer.open(`?from=2025-01-01&to=2025-06-01&top=${long}`);
      await viewer.search(`${long} "${long}`);
      if (width < 1000) await page.getByText('Top values').click();
      await check('.shares li');

      await viewer.open('?view=errors&from=all');
      await check('.row');
      await viewer.rows.click();
      await page.getByRole('button', { name: 'Resolve' }).click();
      await expect(page.locator('.culprit').first()).toBeVisible();
      await check('.is-resolved');
    });

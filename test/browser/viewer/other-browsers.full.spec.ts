// Real stacks of the example's minified build, and the viewer itself, in Firefox and WebKit.
import { expect, test } from '@playwright/test';
import { startExample } from '../../support/example.js';
import { startFirefox, startWebKit } from '../../support/other-browsers.js';

for (const [name, startBrowser] of Object.entries({ Firefox: startFirefox, WebKit: startWebKit }))
  test(`${name}'s stack is shown as original source`, async () => {
    const example = await startExample();
    const tab = await startBrowser();
    const textOf = (selector) => tab.run(`return document.querySelector('${selector}')?.textContent`);
    try {
      await tab.goto(example.url);
      await expect.poll(() => textOf('button:enabled')).toBe('Approve');
      await tab.run(`document.querySelector('button').click()`);
      await expect.poll(() => textOf('.correlation-id')).toBeTruthy();
      const id = await textOf('.correlation-id');
      const failure = async () => (await example.recordsOf(id)).find(({ code }) => code === 'locpip001');
      await expect.poll(failure).toBeDefined();

      await tab.goto(`${example.url}viewer?view=timeline&correlationId=${id}&record=${(await failure()).id}`);
      await expect.poll(() => textOf('[open] .culprit')).toContain('approval.reference');
      await expect.poll(() => textOf('.row[aria-current]')).toContain('Loan approval failed');
    } finally {
      await tab.quit();
      await example.stop();
    }
  });

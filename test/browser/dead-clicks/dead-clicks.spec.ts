import { codesOf, expect, test } from '../../support/instrumented-page.js';

const watching = (options = '{ timeoutMs: 500 }') =>
  `<script>window.stopWatching = watchDeadClicks(log, ${options})</script>`;

test('repeated clicks with no answer are one warning after 3 s, with the trail', async ({
  open,
  page,
  records,
}) => {
  await page.clock.install();
  await open(`<button data-emlog-name="Export"><b>Export</b></button>${watching('')}${watching('')}`);
  await page.clock.pauseAt(Date.now() + 600_000);
  await page.click('b', { clickCount: 3, force: true });
  await page.clock.runFor(2999);
  expect(await records()).toEqual([]);

  await page.clock.runFor(10_000);
  const found = await records(4);
  expect(codesOf(found)).toEqual(['puibrw010', 'puibrw010', 'puibrw010', 'puibrw013']);
  expect(found[3]).toMatchObject({
    severity: 'warn',
    correlationId: found[0].correlationId,
    context: { element: 'Export' },
    puibrw013: { element: 'Export', clicks: 3 },
  });
});

test('it works by keyboard and without instrument, spares what is ignored, and undoes', async ({
  open,
  page,
  records,
}) => {
  await open(
    `<script>const native = fetch</script><button id="spared">1</button><button id="dead">2</button>
    ${watching("{ timeoutMs: 500, ignore: ({ id }) => id === 'spared' }")}`,
    { options: false },
  );
  await page.click('#spared');
  await page.press('#dead', 'Enter');
  expect(await records(1)).toMatchObject([{ puibrw013: { element: 'button#dead', clicks: 1 } }]);

  await page.click('#dead');
  expect(await page.evaluate('stopWatching(); fetch === native')).toBe(true);
});

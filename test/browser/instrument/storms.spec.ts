import { codesOf, expect, test } from '../../support/instrumented-page.js';

test("a storm is its first records and a count, and the app's own calls are all kept", async ({
  open,
  page,
  records,
}) => {
  // However slow the machine, the whole storm falls in one window.
  await page.clock.pauseAt(new Date('2100-01-01'));
  await open(`<script>
    for (let count = 0; count < 2000; count++) reportError(new Error('row ' + count));
    reportError(new Error('another place'));
    for (let count = 0; count < 20; count++) log.error('mine ' + count);
    log.flush();
  </script>`);
  const found = await records();
  expect(codesOf(found)).toEqual([
    ...Array(6).fill('puibrw001'),
    ...Array(20).fill('puilog001'),
    'puilog003',
  ]);
  expect(found.at(-1).puilog003).toMatchObject({ count: 1995, id: found[0].id, code: 'puibrw001' });
  await page.evaluate('log.flush()');
  expect(await records()).toHaveLength(found.length);
});

test("an image's retry loop is counted when the window ends, and the next window starts afresh", async ({
  open,
  page,
  records,
}) => {
  await page.clock.install();
  await open('<body>');
  await page.clock.pauseAt(Date.now() + 600_000);
  const fail = (times) =>
    page.evaluate(async (left) => {
      const image = document.body.appendChild(new Image());
      while (left--)
        await new Promise((onerror) =>
          Object.assign(image, { onerror, src: `/photo-${left}.png?try=${left}` }),
        );
    }, times);

  await fail(8);
  await page.clock.runFor(5000);
  await fail(1);
  expect((await records()).map((record) => record.puilog003?.count ?? record.code)).toEqual([
    ...Array(5).fill('puibrw004'),
    3,
    'puibrw004',
  ]);
});

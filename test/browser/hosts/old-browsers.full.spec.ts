import { NEWER_APIS } from '../../support/oldest-browsers.js';
import { pageBundle } from '../../support/page-bundle.js';
import { eventually, expect, faults, test } from '../delivery/fixtures.js';

/** Runs in the page. */
function deleteApis(names) {
  const owners = { ...Object.getOwnPropertyDescriptors(globalThis) };
  for (const [owner, member] of names.map((name) => name.split('.'))) {
    const found = owner === 'TypedArray' ? Object.getPrototypeOf(Uint8Array) : owners[owner]?.value;
    const holders = member ? [found, found?.prototype, owner === 'Window' && globalThis] : [globalThis];
    for (const holder of holders.filter(Boolean)) Reflect.deleteProperty(holder, member ?? owner);
  }
}

test('a page with no newer API records, stores, retries and sends at exit', async ({
  page,
  site,
  collector,
}) => {
  const script = `(${deleteApis})(${JSON.stringify([...NEWER_APIS])}); ${await pageBundle()};
    window.log = start();
    emlog.instrument(log);`;
  async function open() {
    await page.goto(`${site.url}/plain`);
    await page.addScriptTag({ content: script });
  }

  collector.fault = faults.status(503);
  await open();
  expect(
    await page.evaluate(() =>
      [Object.hasOwn, AbortSignal.timeout, [].at, navigator.locks, window.structuredClone].filter(Boolean),
    ),
  ).toEqual([]);
  await page.evaluate(() => {
    log.error(
      'café',
      { map: new Map([[1, 2n]]), password: 'x', long: 'é'.repeat(50_000) },
      new Error('boom'),
    );
    return log.flush(200);
  });

  await open();
  await collector.recover();
  await page.evaluate(async () => {
    document.body.innerHTML = '<button>Approve</button>';
    document.querySelector('button').onclick = () => log.info('clicked');
    document.querySelector('button').click();
    await fetch('/plain');
    await log.flush();
  });
  await eventually(collector.messages).toEqual(['café', 'clicked']);

  await page.evaluate(() => addEventListener('pagehide', () => log.info('leaving')));
  await page.goto(site.otherSiteUrl);
  await eventually(collector.messages).toEqual(['café', 'clicked', 'leaving']);
});

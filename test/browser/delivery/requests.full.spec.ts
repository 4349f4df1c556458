// Firefox and WebKit give a beacon's origin as `null` under a strict referrer policy.
import { startFaultyCollector } from '../../support/faulty-collector.js';
import { startFirefox, startWebKit } from '../../support/other-browsers.js';
import { eventually, expect, faults, test } from './fixtures';

for (const [name, startBrowser] of Object.entries({ Firefox: startFirefox, WebKit: startWebKit })) {
  test(`${name} passes an allow-list at exit with no referrer, and keeps what is redirected`, async ({
    site,
  }) => {
    const collector = await startFaultyCollector({ origins: [site.url] });
    const tab = await startBrowser();
    const open = async (options) => {
      await tab.goto(`${site.url}/plain`);
      await tab.run(`document.head.innerHTML = '<meta name="referrer" content="no-referrer">';
        window.log = start(${JSON.stringify({ collector: { url: collector.url, ...options } })})`);
    };
    const leaveAfter = async (script, url = site.otherSiteUrl) => {
      await tab.run(`${script}; location.href = '${url}'`);
      // The script fails while one page is replacing the other.
      const loaded = () =>
        tab.run(`return document.readyState === 'complete' && location.href`).catch(() => {});
      await eventually(loaded).toBe(url);
    };
    try {
      await open();
      await leaveAfter(`log.error('plain')`);
      await eventually(collector.messages).toEqual(['plain']);

      await open({ headers: { authorization: 'Bearer t' } });
      await leaveAfter(`log.error('with a header')`);
      await eventually(collector.messages).toContain('with a header');
      expect(collector.requests.at(-1).headers.authorization).toBe('Bearer t');

      await open();
      await tab.run('return log.flush()');
      collector.fault = (body, pass) => (body.startsWith('{') ? pass(body) : faults.hang());
      // Leaving the site ends Firefox's process, which may halt the second, smaller try.
      await leaveAfter(
        `fetch('${collector.url}', { method: 'POST', body: 'x'.repeat(60_000), keepalive: true });
        log.error('squeezed in'); logMany('step', 50)`,
        `${site.url}/next`,
      );
      await eventually(collector.messages).toContain('squeezed in');

      await open();
      await tab.run('return log.flush()');
      collector.fault = faults.signIn(302);
      expect(await tab.run(`log.info('kept'); return log.flush(1000)`)).toBe(false);
      expect(await tab.run('return log.stats().queued')).toBe(1);
    } finally {
      await tab.quit();
      await collector.stop();
    }
  });
}

test('an error arrives though Firefox halts the listener that is sending it', async ({ site, collector }) => {
  const tab = await startFirefox();
  try {
    await tab.goto(`${site.url}/plain`);
    // The first try is slow, so it is what is running when Firefox comes to end the process.
    await tab.run(`const send = fetch;
      let tries = 0;
      window.fetch = (url, options) => {
        if (!options.keepalive) return new Promise(() => {});
        const until = Date.now() + (++tries === 1 ? 5000 : 0);
        while (Date.now() < until);
        return send(url, options);
      };
      start().error('halted');
      location.href = '${site.otherSiteUrl}';`);
    await eventually(collector.messages).toEqual(['halted']);
  } finally {
    await tab.quit();
  }
});

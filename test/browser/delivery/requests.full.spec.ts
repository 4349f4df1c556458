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
    const leaveAfter = async (script) => {
      await tab.run(`${script}; location.href = '${site.otherSiteUrl}'`);
      // The script fails while one page is replacing the other.
      const loaded = () =>
        tab.run(`return document.readyState === 'complete' && location.href`).catch(() => {});
      await eventually(loaded).toBe(site.otherSiteUrl);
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
      await leaveAfter(`fetch('${collector.url}', { method: 'POST', body: 'x'.repeat(60_000), keepalive: true });
        log.error('squeezed in'); logMany('step', 50)`);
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

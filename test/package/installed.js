// What has to work in a user's project, however the package got there.
import { JSDOM } from 'jsdom';
import { cpSync, readFileSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import { join } from 'node:path';
import { build } from 'vite';
import { expect, onTestFinished, test } from 'vitest';
import { CHECKOUT, manifest, run, startServer } from '../support/installed-package.js';
import { parseRecords } from '../support/records.js';

export const APP_FOLDER = 'test/package/fixtures/app';
const APPROVED = [{ code: 'locpip001', userId: 'u-17', locpip001: { loanId: '7' } }];

/** `project` gives the folder of the installed app. */
export function testInstalledPackage(project) {
  const node = (args, env) => run(process.execPath, args, project(), env);

  async function collectOneRecord(...flags) {
    const emlog = join(project(), 'node_modules/.bin/emlog');
    const collector = await startServer(
      emlog,
      ['collect', '--port', '0', '--token', 'reader', ...flags],
      project(),
    );
    onTestFinished(collector.stop);
    await node(['imports.js'], { EMLOG_COLLECTOR: `${collector.url}/v1/emlog` });
    return collector;
  }

  async function expectSearchable({ url }) {
    const response = await fetch(`${url}/v1/records`, { headers: { authorization: 'Bearer reader' } });
    expect((await response.json()).records.map(({ record }) => record)).toMatchObject(APPROVED);
  }

  test.each(['imports.js', 'requires.cjs'])('%s logs', async (file) => {
    expect(parseRecords(await node([file]))).toMatchObject(APPROVED);
  });

  test('each entry loads in silence with no optional peer, and has the same names both ways', async () => {
    const needPeer = ['./react', './react-router/client', './nuxt/app'];
    const entries = Object.keys(manifest.exports).filter(
      (path) => !path.endsWith('.json') && !needPeer.includes(path),
    );
    const program = `(async () => {
      for (const entry of ${JSON.stringify(entries.map((path) => path.replace('.', 'emlog')))}) {
        assert.deepStrictEqual(Object.keys(require(entry)).sort(), Object.keys(await import(entry)), entry);
      }
      assert.strictEqual(globalThis[Symbol.for('emlog')], undefined);
    })()`;
    expect(await node(['--eval', program])).toBe('');
  });

  test('a browser bundle needs nothing of Node, and logs', async () => {
    const imported = [];
    const [{ output }] = await build({
      root: project(),
      configFile: false,
      logLevel: 'error',
      plugins: [{ name: 'list-imports', enforce: 'pre', resolveId: (id) => void imported.push(id) }],
      build: { write: false, lib: { entry: 'page.js', name: 'page', formats: ['iife'] } },
    });
    expect(imported).toContain('emlog');
    expect(imported.filter(isBuiltin)).toEqual([]);

    const { window } = new JSDOM('', { runScripts: 'outside-only', url: 'http://localhost/' });
    window.eval(output[0].code);
    expect(parseRecords(window.document.body.textContent)).toMatchObject(APPROVED);
  });

  test('emlog collect keeps records with no SQLite driver installed', async () => {
    const collector = await collectOneRecord();
    if (isBuiltin('node:sqlite')) return expectSearchable(collector);
    expect(collector.stderr).toContain('npm install @photostructure/sqlite');
    expect(parseRecords(readFileSync(join(project(), 'emlog.ndjson'), 'utf8'))).toMatchObject(APPROVED);
  });

  test('emlog collect serves records once the SQLite driver is installed', async () => {
    for (const name of ['@photostructure/sqlite', 'node-gyp-build']) {
      cpSync(join(CHECKOUT, 'node_modules', name), join(project(), 'node_modules', name), {
        recursive: true,
      });
    }
    await expectSearchable(await collectOneRecord('--store', 'sqlite:logs.db'));
  });
}

// Every kind of fault in faulty-app, in two minified builds, is thrown in three engines.
import { chromium, expect, test } from '@playwright/test';
import { createCollector } from 'emlog/collector';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { launchOptions } from '../../support/chromium.js';
import { startFirefox, startWebKit } from '../../support/other-browsers.js';
import { FAULTS } from './faulty-app/faults.js';

const TOKEN = 'test-token';
const RELEASES = ['1.0.0', '1.1.0'];

/** The later release has more code at the top of each file, which moves every line and minified name. */
const moreCode = {
  name: 'more-code',
  enforce: 'pre',
  load(id) {
    if (!id.endsWith('/faults.js')) return undefined;
    const names = Array.from({ length: 70 }, (_, index) => `added${index}`);
    const added = names.map((name) => `function ${name}() { ${name}.calls = [${names}]; }\n`).join('');
    return this.fs
      .readFile(id, { encoding: 'utf8' })
      .then((code) => `${added}window.added = added0;\n${code}`);
  },
};

async function buildRelease(release) {
  const { output } = await build({
    configFile: false,
    logLevel: 'error',
    define: { 'import.meta.env.RELEASE': JSON.stringify(release) },
    plugins: release === RELEASES[0] ? [] : [moreCode],
    build: {
      write: false,
      sourcemap: 'hidden',
      rollupOptions: { input: fileURLToPath(new URL('faulty-app/main.js', import.meta.url)) },
    },
  });
  const [{ fileName, code, map }] = output;
  return { release, file: fileName, code, map: map.toString() };
}

async function startChromium() {
  const browser = await chromium.launch(await launchOptions());
  const page = await browser.newPage();
  return { goto: (url) => page.goto(url), quit: () => browser.close() };
}

/** The lines that the pages send: one for each fault, build and engine. */
async function recordFaults(builds) {
  const lines = new Set();
  const server = createServer(async (request, response) => {
    const { url } = request;
    const page = builds.find(({ release }) => url === `/${release}`);
    const script = builds.find(({ file }) => url === `/${file}`);
    const answer = (type, body) => response.setHeader('content-type', type).end(body);
    if (page) answer('text/html', `<!doctype html><script type="module" src="/${page.file}"></script>`);
    else if (script) answer('text/javascript', script.code);
    else if (url.startsWith('/dropped/')) request.socket.destroy();
    else if (!url.startsWith('/v1/emlog')) response.writeHead(url.startsWith('/api/') ? 500 : 404).end();
    else {
      const batch = (await text(request)).split('\n').filter(Boolean);
      for (const line of batch) if (JSON.parse(line).severity === 'error') lines.add(line);
      answer('application/json', JSON.stringify({ accepted: batch.length, duplicates: 0, rejected: [] }));
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  try {
    for (const start of [startChromium, startFirefox, startWebKit]) {
      const tab = await start();
      try {
        for (const { release } of builds) {
          const expected = lines.size + FAULTS.length;
          await tab.goto(`http://127.0.0.1:${server.address().port}/${release}`);
          await expect.poll(() => lines.size, { timeout: 60_000 }).toBe(expected);
        }
      } finally {
        await tab.quit();
      }
    }
  } finally {
    server.close().closeAllConnections();
  }
  return [...lines];
}

/** Each record's kind of fault and its group, on a collector that has the maps of these builds. */
async function group(lines, mappedBuilds) {
  const folder = mkdtempSync(join(tmpdir(), 'emlog-real-errors-'));
  const collector = createCollector({ store: `sqlite:${folder}/logs.db`, token: TOKEN });
  async function ask(method, path, body) {
    const headers = { authorization: `Bearer ${TOKEN}` };
    const response = await collector.fetch(new Request(`http://localhost${path}`, { method, headers, body }));
    expect(response.status).toBe(200);
    return response.json();
  }
  try {
    for (const { release, file, map } of mappedBuilds)
      await ask('PUT', `/v1/sourcemaps?appName=Faulty&appVersion=${release}&file=${file}`, map);
    // One at a time, since a batch has a time limit for its look-ups in maps, which a busy machine would pass.
    for (const line of lines) await ask('POST', '/v1/emlog', line);
    const { records } = await ask('GET', '/v1/records?limit=1000');
    return records.map(({ record, fingerprint }) => ({ kind: FAULTS[record.userId].name, fingerprint }));
  } finally {
    await collector.close();
    rmSync(folder, { recursive: true });
  }
}

/** The values of one field that are found beside more than one value of the other. */
const ambiguous = (records, field, other) =>
  [...new Set(records.map((record) => record[field]))].filter(
    (value) => new Set(records.filter((each) => each[field] === value).map((each) => each[other])).size > 1,
  );

test('nine in ten kinds of fault make one group across engines and builds, and no two kinds merge', async () => {
  const builds = [await buildRelease(RELEASES[0]), await buildRelease(RELEASES[1])];
  const lines = await recordFaults(builds);
  // A browser's update may change its wordings, which can then be read here.
  writeFileSync(test.info().outputPath('recorded.json'), JSON.stringify({ builds, lines }));

  for (const [how, mappedBuilds] of Object.entries({ 'without maps': [], 'with maps': builds })) {
    const records = await group(lines, mappedBuilds);
    expect(new Set(records.map(({ kind }) => kind)).size).toBe(FAULTS.length);
    const split = ambiguous(records, 'kind', 'fingerprint');
    console.log(`${how}: ${FAULTS.length - split.length} of ${FAULTS.length} kinds make one group`, split);
    expect(split.length, how).toBeLessThanOrEqual(FAULTS.length / 10);
    expect(ambiguous(records, 'fingerprint', 'kind'), how).toEqual([]);
  }
});

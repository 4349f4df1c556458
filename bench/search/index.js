// BENCH_RELEASE is the folder of a built emlog that has no search index. It is the peer for ingest and disk, and
// it writes the databases, so that upgrading them is measured too.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { BUILD, expectStored, runScript, scaled, whole, withCollector } from '../collector/harness.js';
import { queryFile } from '../collector/sqlite.js';
import { printTable } from '../report.js';
import { takeTurns } from '../turns.js';
import { FILTERS, timeAtEach, VIEWS } from './searches.js';

const RELEASE = process.env.BENCH_RELEASE && resolve(process.env.BENCH_RELEASE);
const SIZES = [scaled(100_000), scaled(1_000_000)];
const INGESTED = scaled(100_000);
const CLIENTS = 32;
/** The index leaves fewer records than this for later. */
const LEFT_UNINDEXED = 256;

const folder = mkdtempSync(join(tmpdir(), 'emlog-bench-'));
const bytesOf = (file) => statSync(file).size;
const times = (ratio) => `${ratio.toFixed(2)}×`;

async function untilIndexed(file, leaving) {
  const sql = `SELECT (SELECT max(seq) FROM records) - min(reached) AS behind FROM backfills`;
  while (queryFile(file, sql)[0].behind >= leaving) await pause(50);
}

/** The time runs until the index is within a block of the last record, so that no work is merely put off. */
async function ingestRate(build) {
  const file = join(mkdtempSync(join(folder, 'ingest-')), 'logs.db');
  async function load(url) {
    const sending = await runScript('load.js', url, INGESTED, CLIENTS);
    const sentAt = performance.now();
    if (build === BUILD) await untilIndexed(file, 4096);
    return { seconds: sending + (performance.now() - sentAt) / 1000 };
  }
  const { seconds } = await withCollector(`sqlite:${file}`, load, build);
  expectStored(build, queryFile(file, 'SELECT count(*) AS stored FROM records')[0].stored, INGESTED);
  return INGESTED / seconds;
}

async function compareIngest() {
  const start = (build) => ({ turn: () => ingestRate(build) });
  const rates = await takeTurns({ names: [RELEASE, BUILD], turns: 3, start });
  printTable(`Ingest of ${whole(INGESTED)} records from ${CLIENTS} clients, in records a second`, [
    ['with no index', 'stored and indexed', 'ratio'],
    [whole(rates[RELEASE]), whole(rates[BUILD]), `${whole((100 * rates[BUILD]) / rates[RELEASE])}%`],
  ]);
}

async function monthOf(size) {
  const file = join(folder, `${size}.db`);
  await runScript('month.js', file, size, RELEASE ?? BUILD);
  const [bytesBefore, start] = [bytesOf(file), performance.now()];
  await withCollector(`sqlite:${file}`, () => untilIndexed(file, LEFT_UNINDEXED));
  return { size, file, bytesBefore, bytes: bytesOf(file), seconds: (performance.now() - start) / 1000 };
}

function printUpgrades(months) {
  printTable('Upgrading a database that has no index', [
    ['records', 'seconds', 'bytes a record before', 'after', 'ratio'],
    ...months.map(({ size, seconds, bytesBefore, bytes }) => [
      whole(size),
      seconds.toFixed(1),
      whole(bytesBefore / size),
      whole(bytes / size),
      times(bytes / bytesBefore),
    ]),
  ]);
}

async function compareSearches(urls) {
  const rows = [];
  for (const [name, filter] of Object.entries(FILTERS)) {
    const cells = [];
    for (const view of Object.values(VIEWS))
      cells.push((await timeAtEach(urls, view, filter)).map(whole).join(' → '));
    rows.push([name, ...cells]);
  }
  printTable(`Milliseconds over HTTP, at ${SIZES.map(whole).join(' → ')} records`, [
    ['search', ...Object.keys(VIEWS)],
    ...rows,
  ]);
}

try {
  if (RELEASE) await compareIngest();
  else console.log('\nBENCH_RELEASE is not set, so ingest, disk and upgrading are not measured.');
  const [small, large] = [await monthOf(SIZES[0]), await monthOf(SIZES[1])];
  if (RELEASE) printUpgrades([small, large]);
  await withCollector(`sqlite:${small.file}`, (smallUrl) =>
    withCollector(`sqlite:${large.file}`, (largeUrl) => compareSearches([smallUrl, largeUrl])),
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}

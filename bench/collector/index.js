import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { printTable } from '../report.js';
import { takeTurns } from '../turns.js';
import {
  expectStored,
  ingest,
  runEmlog,
  runScript,
  scaled,
  timeSearch,
  whole,
  withCollector,
} from './harness.js';
import { batches } from './records.js';
import { queryFile } from './sqlite.js';

const CLIENTS = 32;
const INGEST_TURNS = 3;
const SEARCH_TURNS = 301;
const INGESTED = scaled(50_000);
const SIZES = [scaled(100_000), scaled(1_000_000)];
const IMPORTED = [scaled(50_000), scaled(500_000)];

const folder = mkdtempSync(join(tmpdir(), 'emlog-bench-'));
let files = 0;

/** Runs `fill` on a new database, and checks that every record is in it. */
async function filled(contender, count, fill) {
  const file = join(folder, `${files++}.db`);
  const result = await fill(file);
  expectStored(contender, queryFile(file, 'SELECT count(*) AS stored FROM records')[0].stored, count);
  return { file, ...result };
}

const overHttp = (count) =>
  filled('the collector', count, (file) => ingest(`sqlite:${file}`, count, CLIENTS));

const bare = (count) =>
  filled('the bare loop', count, async (file) => ({
    perSecond: count / (await runScript('bare-insert.js', file, count)),
  }));

async function imported(count) {
  const input = join(folder, 'input.ndjson');
  await writeFile(input, batches(count, 1000));
  return filled('emlog import', count, (file) => runEmlog('import', input, '--store', `sqlite:${file}`));
}

async function compareIngest() {
  const contenders = { bare, overHttp };
  const rates = await takeTurns({
    names: Object.keys(contenders),
    peer: 'bare',
    turns: INGEST_TURNS,
    start: (name) => ({ turn: async () => (await contenders[name](INGESTED)).perSecond }),
  });
  printTable(`Durable ingest of ${whole(INGESTED)} records in batches of 50, in records a second`, [
    ['bare insert loop', `collector, over HTTP from ${CLIENTS} clients`, 'ratio'],
    [whole(rates.bare), whole(rates.overHttp), `${whole((100 * rates.overHttp) / rates.bare)}%`],
  ]);
}

/** On a new collector, with another correlation id at every look-up. */
function searchTimes({ file }) {
  const ids = queryFile(file, `SELECT correlationId FROM records ORDER BY random() LIMIT ${SEARCH_TURNS}`);
  const queries = { lookUp: () => `correlationId=${ids.pop().correlationId}`, firstPage: () => 'limit=100' };
  return withCollector(`sqlite:${file}`, (url) =>
    takeTurns({
      names: Object.keys(queries),
      turns: ids.length,
      start: (name) => ({ turn: () => timeSearch(url, queries[name]()) }),
    }),
  );
}

function growth(name, [small, large], figure, decimals = 0) {
  const [before, after] = [small[figure], large[figure]];
  return [name, before.toFixed(decimals), after.toFixed(decimals), `${(after / before).toFixed(2)}×`];
}

async function forEachOf(items, measure) {
  const results = [];
  for (const item of items) results.push(await measure(item));
  return results;
}

try {
  await compareIngest();

  // Only memory is taken from these, so they may share the machine.
  const [stores, imports] = await Promise.all([forEachOf(SIZES, overHttp), forEachOf(IMPORTED, imported)]);
  const times = await forEachOf(stores, searchTimes);
  printTable('Milliseconds for a search over HTTP', [
    ['search', ...SIZES.map((size) => `${whole(size)} records`), 'ratio'],
    growth('by correlation id', times, 'lookUp', 2),
    growth('the first page of 100', times, 'firstPage', 2),
  ]);

  printTable('Peak memory, in MB', [
    ['process', 'once', 'ten times the work', 'ratio'],
    growth(`collector, ${whole(SIZES[0])} records`, stores, 'peakMegabytes'),
    growth(`emlog import, ${whole(IMPORTED[0])} records`, imports, 'peakMegabytes'),
  ]);

  const { file } = stores[1];
  const [{ line }] = queryFile(file, 'SELECT avg(octet_length(line)) AS line FROM records');
  const onDisk = statSync(file).size / SIZES[1];
  printTable('Bytes per record in SQLite', [
    ['as sent', 'on disk, with indexes', 'ratio'],
    [whole(line), whole(onDisk), `${(onDisk / line).toFixed(2)}×`],
  ]);
} finally {
  rmSync(folder, { recursive: true, force: true });
}

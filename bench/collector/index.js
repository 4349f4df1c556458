import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { showProgress } from '../progress.js';
import { printTable, whole, withRatio } from '../report.js';
import { byMode, EARLIER, RELEASE } from '../settings.js';
import { takeTurns } from '../turns.js';
import {
  BATCH,
  CLIENTS,
  expectStored,
  ingest,
  runEmlog,
  runScript,
  temporaryFolder,
  untilIndexed,
  withCollector,
} from './harness.js';
import { batches } from './records.js';
import { queryFile } from './sqlite.js';

const RECORDS = byMode({ full: 50_000, quick: 10_000 });
const INGEST_TURNS = byMode({ full: 3, quick: 1 });
/** The index takes in records in blocks of this many. */
const BLOCK = 4096;
const BARE = 'a bare insert loop';

const folder = temporaryFolder();
let files = 0;

/** Runs `fill` on a new database, checks that every record is in it, and gives what `fill` gave. */
async function filled(contender, count, fill) {
  const file = join(folder, `${files++}.db`);
  const result = await fill(file);
  expectStored(contender, queryFile(file, 'SELECT count(*) AS stored FROM records')[0].stored, count);
  return result;
}

/** The time runs on through `catchUp`, so that no work is merely put off. */
async function secondsOverHttp(file, build, catchUp) {
  async function load(url) {
    const sending = await runScript('load.js', url, RECORDS, CLIENTS);
    const sentAt = performance.now();
    await catchUp?.();
    return { seconds: sending + (performance.now() - sentAt) / 1000 };
  }
  return (await withCollector(`sqlite:${file}`, load, build)).seconds;
}

/** Each fills a file, and gives the seconds that it took. */
const WRITERS = {
  [BARE]: (file) => runScript('bare-insert.js', file, RECORDS),
  emlog: (file) => secondsOverHttp(file, undefined, () => untilIndexed(file, BLOCK)),
  ...(RELEASE && { [EARLIER]: (file) => secondsOverHttp(file, RELEASE) }),
};

const seconds = await takeTurns({
  title: 'ingest',
  names: Object.keys(WRITERS),
  turns: INGEST_TURNS,
  start: (name) => ({ turn: () => filled(name, RECORDS, WRITERS[name]) }),
});
const microseconds = (name) => (seconds[name] * 1e6) / RECORDS;
printTable(`Durable ingest of ${whole(RECORDS)} records, in batches of ${BATCH} from ${CLIENTS} clients`, [
  ['Writer', 'Microseconds per record', 'Records a second'],
  ...Object.keys(WRITERS).map((name) => [
    name,
    withRatio(microseconds(name), microseconds(BARE), 1),
    whole(RECORDS / seconds[name]),
  ]),
]);

/** Each takes records into a file, and gives the usage of its process. */
const COMMANDS = {
  'emlog collect': (file, count) => ingest(`sqlite:${file}`, count, CLIENTS),
  async 'emlog import'(file, count) {
    const input = join(folder, 'input.ndjson');
    await writeFile(input, batches(count, 1000));
    return runEmlog('import', input, '--store', `sqlite:${file}`);
  },
};

async function memoryRow([name, command]) {
  const megabytes = [];
  for (const count of [RECORDS, 10 * RECORDS]) {
    showProgress(`peak memory of ${name} at ${whole(count)} records`);
    megabytes.push((await filled(name, count, (file) => command(file, count))).peakMegabytes);
  }
  const [once, tenfold] = megabytes;
  return [`\`${name}\``, whole(once), withRatio(tenfold, once)];
}

// Only memory is taken from these, so they may share the machine.
printTable('Peak memory, in MB', [
  ['Process', `${whole(RECORDS)} records`, `${whole(10 * RECORDS)} records`],
  ...(await Promise.all(Object.entries(COMMANDS).map(memoryRow))),
]);

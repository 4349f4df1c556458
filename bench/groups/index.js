// Times the list of groups on a month of traffic, at two sizes. `node bench/groups/index.js SMALL LARGE` takes
// databases that collector/month.js has written already.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { BUILD, read, runScript, scaled, withCollector } from '../collector/harness.js';
import { queryFile } from '../collector/sqlite.js';
import { printTable } from '../report.js';
import { takeTurns } from '../turns.js';

const QUERIES = ['from=24h', 'from=7d', 'from=30d', 'status=open&sort=lastSeen'];
const TURNS = 21;

const folder = mkdtempSync(join(tmpdir(), 'emlog-bench-'));

async function monthOf(size) {
  const file = join(folder, `${size}.db`);
  await runScript('month.js', file, size, BUILD);
  return file;
}

async function untilCounted(url, file) {
  await read(url, 'status');
  const sql =
    "SELECT (SELECT max(seq) FROM records) - reached AS behind FROM backfills WHERE name = 'groups'";
  while (queryFile(file, sql)[0].behind > 0) await pause(200);
}

async function timeList(url, query) {
  const start = performance.now();
  await read(url, `groups?${query}`);
  return performance.now() - start;
}

async function compare(urls, files) {
  for (const [index, url] of urls.entries()) await untilCounted(url, files[index]);
  const rows = [];
  for (const query of QUERIES) {
    const start = (url) => ({ turn: () => timeList(url, query) });
    const [small, large] = Object.values(
      await takeTurns({ names: urls, warmUpTurns: 2, turns: TURNS, start }),
    );
    const listed = await Promise.all(
      urls.map(async (url) => (await read(url, `groups?${query}`)).groups.length),
    );
    rows.push([
      `\`${query}\``,
      listed.join(', '),
      small.toFixed(1),
      large.toFixed(1),
      `${(large / small).toFixed(2)}×`,
    ]);
  }
  printTable('The list of groups, in milliseconds', [
    ['query', 'groups listed', 'at 100,000', 'at a million', 'ratio'],
    ...rows,
  ]);
  return {};
}

try {
  const given = process.argv.filter((argument) => argument.endsWith('.db'));
  const files = given.length ? given : [await monthOf(scaled(100_000)), await monthOf(scaled(1_000_000))];
  await withCollector(`sqlite:${files[0]}`, (small) =>
    withCollector(`sqlite:${files[1]}`, (large) => compare([small, large], files)),
  );
} finally {
  rmSync(folder, { recursive: true });
}

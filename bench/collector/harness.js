// Starts the processes that the collector's suites measure.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { BUILD } from '../settings.js';
import { queryFile } from './sqlite.js';

export const BATCH = 50;
export const CLIENTS = 32;

const TOKEN = 'bench';
const cliOf = (build) => join(build, createRequire(join(build, 'package.json'))('./package.json').bin.emlog);
const USAGE = new URL('usage.js', import.meta.url).href;

/** A new folder, which is removed when the run ends. */
export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'emlog-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Waits until the search index and the error groups are each fewer than `leaving` records behind. */
export async function untilIndexed(file, leaving) {
  const sql = 'SELECT (SELECT max(seq) FROM records) - min(reached) AS behind FROM backfills';
  while (queryFile(file, sql)[0].behind >= leaving) await sleep(50);
}

export function expectStored(contender, stored, sent) {
  if (stored !== sent) throw new Error(`${contender} stored ${stored} of ${sent} records`);
}

/** `result` is the JSON on the last line that the process prints. */
function start(args) {
  const child = spawn(process.execPath, args, { env: {}, stdio: ['ignore', 'pipe', 'pipe'] });
  // A command's own progress would break up ours, so what it says is shown only if it fails.
  const complaints = text(child.stderr);
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (chunk) => (output += chunk));
  const result = once(child, 'close').then(async ([status]) => {
    if (status !== 0) throw new Error(`${args.join(' ')} ended with status ${status}: ${await complaints}`);
    return JSON.parse(output.trim().split('\n').at(-1));
  });
  return { child, result };
}

export const runScript = (name, ...args) =>
  start([fileURLToPath(new URL(name, import.meta.url)), ...args]).result;

/** Gives the command's `peakMegabytes` and `cpuSeconds`. */
export const runEmlog = (...args) => start(['--import', USAGE, cliOf(BUILD), ...args]).result;

/** Runs `emlog collect` for as long as `work` takes, and gives its usage with what `work` gave. */
export async function withCollector(store, work, build = BUILD) {
  const { child, result } = start([
    '--import',
    USAGE,
    cliOf(build),
    'collect',
    '--port',
    '0',
    '--token',
    TOKEN,
    '--store',
    store,
  ]);
  let outcome;
  try {
    const [greeting] = await Promise.race([once(child.stdout, 'data'), result]);
    outcome = await work(/listening on (\S+)/.exec(greeting)[1]);
  } finally {
    child.kill();
  }
  return { ...outcome, ...(await result) };
}

export const ingest = (store, count, clients) =>
  withCollector(store, async (url) => ({
    perSecond: count / (await runScript('load.js', url, count, clients)),
  }));

/** The answer of a read route, as JSON. */
export async function read(url, route) {
  const response = await fetch(`${url}/v1/${route}`, { headers: { authorization: `Bearer ${TOKEN}` } });
  if (!response.ok) throw new Error(`${route} failed: ${await response.text()}`);
  return response.json();
}

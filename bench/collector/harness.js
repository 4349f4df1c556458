// Starts the processes that the collector's suites measure.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const BATCH = 50;

const TOKEN = 'bench';
/** The folder of the build that is measured. */
export const BUILD = fileURLToPath(new URL('../..', import.meta.url));
const cliOf = (build) => join(build, createRequire(join(build, 'package.json'))('./package.json').bin.emlog);
const USAGE = new URL('usage.js', import.meta.url).href;

/** BENCH_SCALE=0.01 only shows that a suite works. */
export const scaled = (records) => Math.ceil((records * (process.env.BENCH_SCALE ?? 1)) / BATCH) * BATCH;

export const whole = (number) => Math.round(number).toLocaleString('en');

export function expectStored(contender, stored, sent) {
  if (stored !== sent) throw new Error(`${contender} stored ${stored} of ${sent} records`);
}

/** `result` is the JSON on the last line that the process prints. */
function start(args) {
  const child = spawn(process.execPath, args, { env: {}, stdio: ['ignore', 'pipe', 'inherit'] });
  let output = '';
  child.stdout.setEncoding('utf8').on('data', (text) => (output += text));
  const result = once(child, 'close').then(([status]) => {
    if (status !== 0) throw new Error(`${args.join(' ')} ended with status ${status}`);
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

/** The milliseconds that one search takes, which must find something. */
export async function timeSearch(url, query) {
  const before = performance.now();
  const response = await fetch(`${url}/v1/records?${query}`, {
    headers: { authorization: `Bearer ${TOKEN}` },
  });
  const body = await response.text();
  if (!body.startsWith('{"records":[{')) throw new Error(`${query} found nothing: ${body}`);
  return performance.now() - before;
}

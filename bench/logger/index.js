import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { inRounds, printTable } from '../report.js';
import { contenders } from './contenders.js';

const ROUNDS = 5;
const MEASURE = fileURLToPath(new URL('measure.js', import.meta.url));

function measure(contender, workload, scale = 1) {
  const command = ['-c', '"$0" "$@" | wc -l', process.execPath, MEASURE, contender, workload, `${scale}`];
  const { stdout, stderr } = spawnSync('sh', command, { encoding: 'utf8', env: { PATH: process.env.PATH } });
  if (!stderr.startsWith('{')) throw new Error(`${contender} failed: ${stderr}`);
  const result = JSON.parse(stderr);
  if (Number(stdout) !== result.lines)
    throw new Error(`${contender} wrote ${Number(stdout)} of ${result.lines} lines`);
  return result;
}

async function compare(title, names, workloads, baseline) {
  const results = [];
  for (const workload of workloads) {
    results.push(await inRounds(ROUNDS, names, (name) => measure(name, workload).nanoseconds));
  }
  const cell = (result, name) =>
    `${result[name].toFixed(result[name] < 100 ? 1 : 0)} (${(baseline(result) / result[name]).toFixed(2)}×)`;
  printTable(title, [
    ['logger', ...workloads],
    ...names.map((name) => [name, ...results.map((result) => cell(result, name))]),
  ]);
}

await compare(
  'CPU nanoseconds per record to a pipe, and speed against the faster buffered pino',
  Object.keys(contenders),
  ['flat', 'nested', 'error'],
  (result) => Math.min(result['pino, buffered'], result['pino, async']),
);
await compare(
  'CPU nanoseconds per call, and speed against pino',
  ['emlog', 'pino, buffered'],
  ['disabled', 'child'],
  (result) => result['pino, buffered'],
);

const [once, tenfold] = [1, 10].map((scale) => measure('emlog', 'flat', scale).peakKilobytes / 1024);
printTable('Peak memory of a logging process, in MB', [
  ['300,000 records', '3,000,000 records', 'ratio'],
  [once.toFixed(0), tenfold.toFixed(0), (tenfold / once).toFixed(2)],
]);

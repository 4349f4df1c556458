import { printTable } from '../report.js';
import { contenders } from './contenders.js';
import { OUTPUTS, peakKilobytes, race } from './race.js';

const PEER = 'pino, buffered';
const [PIPE] = Object.keys(OUTPUTS);

async function compare(title, output, names, workloads, baseline) {
  const results = [];
  for (const workload of workloads) results.push(await race(output, names, PEER, workload));
  const cell = (result, name) =>
    `${result[name].toFixed(result[name] < 100 ? 1 : 0)} (${(baseline(result) / result[name]).toFixed(2)}×)`;
  printTable(title, [
    ['logger', ...workloads],
    ...names.map((name) => [name, ...results.map((result) => cell(result, name))]),
  ]);
}

const BUFFERED = ['pino, buffered', 'pino, async'];
for (const output of Object.keys(OUTPUTS)) {
  await compare(
    `CPU nanoseconds per record, and speed against the faster buffered pino, to ${output}`,
    output,
    output === PIPE ? Object.keys(contenders) : ['emlog', ...BUFFERED],
    ['flat', 'nested', 'error'],
    (result) => Math.min(...BUFFERED.map((name) => result[name])),
  );
}
await compare(
  'CPU nanoseconds per call, and speed against pino',
  PIPE,
  ['emlog', 'pino, buffered'],
  ['disabled', 'child'],
  (result) => result['pino, buffered'],
);

const megabytes = async (calls) => (await peakKilobytes(PIPE, 'emlog', 'flat', calls)) / 1024;
const [once, tenfold] = [await megabytes(100_000), await megabytes(1_000_000)];
printTable('Peak memory of a logging process, in MB', [
  ['100,000 records', '1,000,000 records', 'ratio'],
  [once.toFixed(0), tenfold.toFixed(0), (tenfold / once).toFixed(2)],
]);

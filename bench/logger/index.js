import { printTable } from '../report.js';
import { contenders } from './contenders.js';
import { OUTPUTS, peakKilobytes, race } from './race.js';

const [PIPE] = Object.keys(OUTPUTS);

/** The first of `peers` sets the pace of the turns, and the fastest of them is the baseline. */
async function compare(title, output, names, workloads, peers) {
  const baseline = (result) => Math.min(...peers.map((name) => result[name]));
  const results = [];
  for (const workload of workloads) results.push(await race(output, names, peers[0], workload));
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
    ['flat', 'nested', 'text'],
    BUFFERED,
  );
  // emlog writes a record at `error` at once, so its peer is the pino that does too.
  await compare(
    `CPU nanoseconds per error, and speed against pino writing at once, to ${output}`,
    output,
    ['emlog', 'pino, sync', 'pino, sync, redact'],
    ['error'],
    ['pino, sync'],
  );
}
await compare(
  'CPU nanoseconds per call, and speed against pino',
  PIPE,
  ['emlog', 'pino, buffered'],
  ['disabled', 'child'],
  ['pino, buffered'],
);

const megabytes = async (calls) => (await peakKilobytes(PIPE, 'emlog', 'flat', calls)) / 1024;
const [once, tenfold] = [await megabytes(100_000), await megabytes(1_000_000)];
printTable('Peak memory of a logging process, in MB', [
  ['100,000 records', '1,000,000 records', 'ratio'],
  [once.toFixed(0), tenfold.toFixed(0), (tenfold / once).toFixed(2)],
]);

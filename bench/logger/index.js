import { spawn } from 'node:child_process';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { inRounds, printTable } from '../report.js';
import { contenders } from './contenders.js';

const ROUNDS = 5;
const MEASURE = fileURLToPath(new URL('measure.js', import.meta.url));

/** What a logger's stdout is. Either way `wc` reads it, and counts the lines. */
const OUTPUTS = {
  'a pipe, as from a shell or Docker': (command) =>
    spawn('sh', ['-c', '"$0" "$@" | wc -l', ...command], { env: { PATH: process.env.PATH } }),

  'a Unix socket, as from journald or a parent Node process'([program, ...args]) {
    const { stdout, stderr } = spawn(program, args, { env: {} });
    const counter = spawn('wc', ['-l'], { stdio: [stdout, 'pipe', 'inherit'] });
    stdout.destroy();
    return { stdout: counter.stdout, stderr };
  },
};
const [PIPE] = Object.keys(OUTPUTS);

async function measure(output, contender, workload, scale = 1) {
  const child = OUTPUTS[output]([process.execPath, '--expose-gc', MEASURE, contender, workload, `${scale}`]);
  const [lines, report] = await Promise.all([text(child.stdout).then(Number), text(child.stderr)]);
  if (!report.startsWith('{')) throw new Error(`${contender} failed: ${report}`);
  const result = JSON.parse(report);
  if (lines !== result.lines) throw new Error(`${contender} wrote ${lines} of ${result.lines} lines`);
  return result;
}

async function compare(title, output, names, workloads, baseline) {
  const results = [];
  for (const workload of workloads) {
    results.push(
      await inRounds(ROUNDS, names, async (name) => (await measure(output, name, workload)).nanoseconds),
    );
  }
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

const megabytes = async (scale) => (await measure(PIPE, 'emlog', 'flat', scale)).peakKilobytes / 1024;
const [once, tenfold] = [await megabytes(1), await megabytes(10)];
printTable('Peak memory of a logging process, in MB', [
  ['100,000 records', '1,000,000 records', 'ratio'],
  [once.toFixed(0), tenfold.toFixed(0), (tenfold / once).toFixed(2)],
]);

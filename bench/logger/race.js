// Runs loggers side by side. They take turns of a few milliseconds, so the machine's drift falls on all alike.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { median } from '../report.js';
import { CALLS_PER_SLICE, workloads } from './workloads.js';

/** By then the engine has compiled the logger, and the heap has grown to its working size. */
const WARM_UP_CALLS = 24_000;
const MEASURE = fileURLToPath(new URL('measure.js', import.meta.url));

/** What a logger's stdout is. Either way `wc` reads it, and counts the lines. */
export const OUTPUTS = {
  'a pipe, as from a shell or Docker': (command) =>
    spawn('sh', ['-c', '"$0" "$@" | wc -l', ...command], { env: { PATH: process.env.PATH } }),

  'a Unix socket, as from journald or a parent Node process'([program, ...args]) {
    const { stdin, stdout, stderr } = spawn(program, args, { env: {} });
    const counter = spawn('wc', ['-l'], { stdio: [stdout, 'pipe', 'inherit'] });
    stdout.destroy();
    return { stdin, stdout: counter.stdout, stderr };
  },
};

function start(output, name, workload) {
  const { stdin, stdout, stderr } = OUTPUTS[output]([
    process.execPath,
    '--expose-gc',
    MEASURE,
    name,
    workload,
  ]);
  const reports = createInterface({ input: stderr })[Symbol.asyncIterator]();
  const linesWritten = text(stdout).then(Number);
  let last;
  return {
    async slice() {
      stdin.write('\n');
      const { value: report } = await reports.next();
      if (!report?.startsWith('{')) throw new Error(`${name} failed: ${report}`);
      return (last = JSON.parse(report)).microseconds;
    },
    async end() {
      stdin.end();
      const lines = await linesWritten;
      if (lines !== last.lines) throw new Error(`${name} wrote ${lines} of ${last.lines} lines`);
      return last.peakKilobytes;
    },
  };
}

/**
 * Each logger's CPU nanoseconds per call, and its peak memory. The median slice stands for all, since now
 * and then one also pays for collecting the harness's old inputs.
 */
export async function race(output, names, workload, calls = workloads[workload].count) {
  const runners = names.map((name) => ({ ...start(output, name, workload), slices: [] }));
  for (let done = -WARM_UP_CALLS; done < calls; done += CALLS_PER_SLICE) {
    for (const { slice, slices } of runners) {
      const microseconds = await slice();
      if (done >= 0) slices.push(microseconds);
    }
  }
  const results = runners.map(async ({ slices, end }) => ({
    nanoseconds: (median(slices) * 1000) / CALLS_PER_SLICE,
    peakKilobytes: await end(),
  }));
  return Promise.all(results);
}

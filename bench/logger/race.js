// Runs loggers side by side. They take turns of a few milliseconds, so the machine's drift falls on all alike.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { CALLS_PER_SLICE, workloads } from './workloads.js';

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

/** Each logger's CPU nanoseconds per call and its peak memory, after a fifth as many calls to warm up. */
export async function race(output, names, workload, calls = workloads[workload].count) {
  const runners = names.map((name) => ({ ...start(output, name, workload), microseconds: 0 }));
  for (let done = -calls / 5; done < calls; done += CALLS_PER_SLICE) {
    for (const runner of runners) {
      const spent = await runner.slice();
      if (done >= 0) runner.microseconds += spent;
    }
  }
  const results = runners.map(async ({ microseconds, end }) => ({
    nanoseconds: (microseconds * 1000) / calls,
    peakKilobytes: await end(),
  }));
  return Promise.all(results);
}

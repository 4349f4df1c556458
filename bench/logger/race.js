// Runs loggers side by side, each in a process of its own, in turns of a few milliseconds.
import { spawn } from 'node:child_process';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { byMode, RELEASE } from '../settings.js';
import { takeTurns } from '../turns.js';
import { CALLS_PER_SLICE } from './workloads.js';

/** By then the engine has compiled the logger, and the heap has grown to its working size. */
const WARM_UP_TURNS = byMode({ full: 24_000, quick: 8000 }) / CALLS_PER_SLICE;
const ROUNDS = byMode({ full: 2, quick: 1 });
const TURNS = byMode({ full: 10, quick: 5 });
const MEASURE = fileURLToPath(new URL('measure.js', import.meta.url));
const ENV = { PATH: process.env.PATH, BENCH_RELEASE: RELEASE };

/** What a logger's stdout is. Either way `wc` reads it, and counts the lines. */
export const OUTPUTS = {
  'a pipe, as from a shell or Docker': (command) =>
    spawn('sh', ['-c', '"$0" "$@" | wc -l', ...command], { env: ENV }),

  'a Unix socket, as from journald or a parent Node process'([program, ...args]) {
    const { stdin, stdout, stderr } = spawn(program, args, { env: ENV });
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
    /** CPU nanoseconds per call. */
    async turn() {
      stdin.write('\n');
      const { value: report } = await reports.next();
      if (!report?.startsWith('{')) throw new Error(`${name} failed: ${report}`);
      last = JSON.parse(report);
      return (last.microseconds * 1000) / CALLS_PER_SLICE;
    },
    async end() {
      stdin.end();
      const lines = await linesWritten;
      if (lines !== last.lines) throw new Error(`${name} wrote ${lines} of ${last.lines} lines`);
      return last.peakKilobytes;
    },
  };
}

/** Each logger's CPU nanoseconds per call, by name. */
export const race = (output, names, peer, workload) =>
  takeTurns({
    title: `${workload} to ${output}`,
    names,
    peer,
    rounds: ROUNDS,
    warmUpTurns: WARM_UP_TURNS,
    turns: TURNS,
    start: (name) => start(output, name, workload),
  });

/** The peak memory of one logger's process, once it has warmed up and made this many calls. */
export async function peakKilobytes(output, name, workload, calls) {
  const logger = start(output, name, workload);
  for (let turn = -WARM_UP_TURNS; turn < calls / CALLS_PER_SLICE; turn++) await logger.turn();
  return logger.end();
}

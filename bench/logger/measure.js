// One logger, one workload, in a process of its own. Each line on stdin asks for one slice of calls.
// Records go to stdout, and each slice's result to stderr.
import { createInterface } from 'node:readline';
import { setImmediate as nextTick } from 'node:timers/promises';
import { contenders } from './contenders.js';
import { CALLS_PER_SLICE, workloads } from './workloads.js';

const CALLS_PER_TICK = 100;

const [contender, workload] = process.argv.slice(2);
const logger = await contenders[contender]();
const { input, call, isSilent } = workloads[workload];
const callsPerTick = isSilent ? CALLS_PER_SLICE : CALLS_PER_TICK;
let made = 0;

/** CPU microseconds, of every thread and of the kernel, for the calls and their writes. */
async function runSlice() {
  const inputs = Array.from({ length: CALLS_PER_SLICE }, () => input(made++));
  // Two collections move the inputs out of the young heap, or the logger would be charged for that.
  for (let pass = 0; pass < 2; pass++) globalThis.gc({ type: 'minor' });
  const before = process.cpuUsage();
  for (let at = 0; at < inputs.length; at += callsPerTick) {
    callEach(inputs, at, at + callsPerTick);
    await nextTick();
  }
  await logger.flush();
  const { user, system } = process.cpuUsage(before);
  return user + system;
}

function callEach(inputs, from, to) {
  // The result is kept, so that the engine cannot leave the work out.
  for (let at = from; at < to; at++) globalThis.lastResult = call(logger, inputs[at]);
}

createInterface({ input: process.stdin }).on('line', async () => {
  const microseconds = await runSlice();
  const peakKilobytes = process.resourceUsage().maxRSS;
  console.error(JSON.stringify({ microseconds, lines: isSilent ? 0 : made, peakKilobytes }));
});

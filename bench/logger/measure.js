// One logger, one workload, in a process of its own. Records go to stdout and the result to stderr.
import { setImmediate as nextTick } from 'node:timers/promises';
import { contenders } from './contenders.js';
import { workloads } from './workloads.js';

const CALLS_PER_TICK = 100;
const CALLS_PER_SLICE = 2000;

const [contender, workload, scale = 1] = process.argv.slice(2);
const logger = await contenders[contender]();
const { count, input, call, isSilent } = workloads[workload];
const callsPerTick = isSilent ? CALLS_PER_SLICE : CALLS_PER_TICK;
let made = 0;

/** CPU microseconds, of every thread and of the kernel, for this many calls and their writes. */
async function run(calls) {
  let microseconds = 0;
  for (let done = 0; done < calls; done += CALLS_PER_SLICE) {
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
    microseconds += user + system;
  }
  return microseconds;
}

function callEach(inputs, from, to) {
  // The result is kept, so that the engine cannot leave the work out.
  for (let at = from; at < to; at++) globalThis.lastResult = call(logger, inputs[at]);
}

await run(count / 5);
const nanoseconds = ((await run(count * scale)) * 1000) / (count * scale);
const result = { nanoseconds, lines: isSilent ? 0 : made, peakKilobytes: process.resourceUsage().maxRSS };
console.error(JSON.stringify(result));

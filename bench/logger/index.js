import { showProgress } from '../progress.js';
import { printTable, whole, withRatio } from '../report.js';
import { EMLOGS, IS_QUICK } from '../settings.js';
import { contenders } from './contenders.js';
import { OUTPUTS, peakKilobytes, race } from './race.js';

const [PIPE, SOCKET] = Object.keys(OUTPUTS);
const BUFFERED = 'pino, buffered';
const AT_ONCE = 'pino, sync';
const RECORDS = ['flat', 'nested', 'text'];

async function compare(title, output, names, peer, workloads) {
  const results = [];
  for (const workload of workloads) results.push(await race(output, names, peer, workload));
  printTable(`CPU nanoseconds ${title}`, [
    ['Logger', ...workloads],
    ...names.map((name) => [name, ...results.map((result) => withRatio(result[name], result[peer]))]),
  ]);
}

/** A quick run leaves out the slowest contender, which is pino with `redact`. */
const besideEmlog = (pino) => [...EMLOGS, pino, ...(IS_QUICK ? [] : [`${pino}, redact`])];
const MAIN = besideEmlog(BUFFERED);
const OTHERS = Object.keys(contenders).filter((name) => !MAIN.includes(name));

// emlog writes a record at `error` at once, so its peer is the pino that does too.
await compare(`per error, to ${PIPE}`, PIPE, besideEmlog(AT_ONCE), AT_ONCE, ['error']);
await compare(`per record, to ${PIPE}`, PIPE, MAIN, BUFFERED, RECORDS);
await compare(`per record, to ${SOCKET}`, SOCKET, ['emlog', BUFFERED], BUFFERED, RECORDS);
if (!IS_QUICK) await compare('for other loggers, to a pipe', PIPE, [BUFFERED, ...OTHERS], BUFFERED, ['flat']);
await compare('per call', PIPE, ['emlog', BUFFERED], BUFFERED, ['disabled', 'child']);

showProgress('peak memory');
const megabytes = async (calls) => (await peakKilobytes(PIPE, 'emlog', 'flat', calls)) / 1024;
const [once, tenfold] = [await megabytes(100_000), await megabytes(1_000_000)];
printTable('Peak memory of a logging process, in MB', [
  ['100,000 records', '1,000,000 records'],
  [whole(once), withRatio(tenfold, once)],
]);

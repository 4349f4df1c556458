import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { inRounds, printTable } from '../report.js';

const ROUNDS = 5;
const CONNECTIONS = 32;
const WARM_UP_REQUESTS = 16_000;
const REQUESTS = 64_000;
const NEWLINE = 10;

/** Each connection sends its next request when it has the answer to the last. */
async function load(port, requests) {
  const client = async (_, name) => {
    const socket = connect(port, '127.0.0.1');
    for (let at = 0; at < requests / CONNECTIONS; at++) {
      socket.write(`GET /loans/${name}-${at} HTTP/1.1\r\nHost: bench\r\nAccept: */*\r\n\r\n`);
      await once(socket, 'data');
    }
    socket.end();
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, client));
}

async function microsecondsPerRequest(contender) {
  const server = fork(new URL('server.js', import.meta.url), [contender], {
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  let lines = 0;
  server.stdout.on('data', (bytes) => {
    for (let at = -1; (at = bytes.indexOf(NEWLINE, at + 1)) >= 0;) lines++;
  });
  const cpu = async () => {
    server.send('cpu');
    const [{ user, system }] = await once(server, 'message');
    return user + system;
  };

  const [port] = await once(server, 'message');
  await load(port, WARM_UP_REQUESTS);
  const before = await cpu();
  await load(port, REQUESTS);
  const spent = (await cpu()) - before;
  server.disconnect();
  await once(server.stdout, 'end');

  const expected = contender === 'no logger' ? 0 : WARM_UP_REQUESTS + REQUESTS;
  if (lines !== expected) throw new Error(`${contender} wrote ${lines} of ${expected} lines`);
  return spent / REQUESTS;
}

const result = await inRounds(ROUNDS, ['no logger', 'emlog', 'pino-http'], microsecondsPerRequest);
printTable("The server's CPU microseconds per request", [
  ['middleware', 'whole request', 'added by logging', 'speed against pino-http'],
  ...Object.entries(result).map(([name, each]) => [
    name,
    each.toFixed(1),
    (each - result['no logger']).toFixed(1),
    `${(result['pino-http'] / each).toFixed(2)}×`,
  ]),
]);

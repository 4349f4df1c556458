import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { printTable } from '../report.js';
import { takeTurns } from '../turns.js';

const CONTENDERS = [
  'no logger',
  'emlog',
  'pino-http',
  'pino-http, with an id and a scope',
  'pino-http, as it comes',
];
const ROUNDS = 5;
const CONNECTIONS = 32;
const REQUESTS_PER_TURN = 3200;
const WARM_UP_TURNS = 5;
const TURNS = 15;
const NEWLINE = 10;

async function start(contender) {
  const server = fork(new URL('server.js', import.meta.url), [contender], {
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  let lines = 0;
  let requests = 0;
  server.stdout.on('data', (bytes) => {
    for (let at = -1; (at = bytes.indexOf(NEWLINE, at + 1)) >= 0;) lines++;
  });
  const [port] = await once(server, 'message');
  const sockets = Array.from({ length: CONNECTIONS }, () => connect(port, '127.0.0.1'));

  async function cpu() {
    server.send('cpu');
    const [{ user, system }] = await once(server, 'message');
    return user + system;
  }

  /** A connection sends its next request when it has the answer to the last. */
  async function load(socket) {
    for (let sent = 0; sent < REQUESTS_PER_TURN / CONNECTIONS; sent++) {
      socket.write(`GET /loans/${++requests} HTTP/1.1\r\nHost: bench\r\nAccept: */*\r\n\r\n`);
      await once(socket, 'data');
    }
  }

  return {
    /** The server's CPU microseconds per request. */
    async turn() {
      const before = await cpu();
      await Promise.all(sockets.map(load));
      return ((await cpu()) - before) / REQUESTS_PER_TURN;
    },
    async end() {
      for (const socket of sockets) socket.destroy();
      server.disconnect();
      await once(server.stdout, 'end');
      const expected = contender === 'no logger' ? 0 : requests;
      if (lines !== expected) throw new Error(`${contender} wrote ${lines} of ${expected} lines`);
    },
  };
}

const result = await takeTurns({
  names: CONTENDERS,
  peer: 'pino-http',
  rounds: ROUNDS,
  warmUpTurns: WARM_UP_TURNS,
  turns: TURNS,
  start,
});
printTable("The server's CPU microseconds per request", [
  ['middleware', 'whole request', 'added by logging', 'speed against pino-http'],
  ...Object.entries(result).map(([name, each]) => [
    name,
    each.toFixed(1),
    (each - result['no logger']).toFixed(1),
    `${(result['pino-http'] / each).toFixed(2)}×`,
  ]),
]);

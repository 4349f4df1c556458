import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { fixed, printTable, withRatio } from '../report.js';
import { byMode } from '../settings.js';
import { takeTurns } from '../turns.js';

/** The peer does what emlog does. */
const PEER = 'pino-http, with an id and a scope';
const CONTENDERS = ['no logger', 'emlog', 'pino-http', PEER, 'pino-http, as it comes'];
const ROUNDS = byMode({ full: 2, quick: 1 });
const CONNECTIONS = 32;
const REQUESTS_PER_TURN = 3200;
const WARM_UP_TURNS = 5;
const TURNS = byMode({ full: 10, quick: 5 });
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
  title: 'requests',
  names: CONTENDERS,
  peer: PEER,
  rounds: ROUNDS,
  warmUpTurns: WARM_UP_TURNS,
  turns: TURNS,
  start,
});
printTable("The server's CPU microseconds per request", [
  ['Middleware', 'Whole request', 'Added by logging'],
  ...Object.entries(result).map(([name, each]) => [
    name,
    withRatio(each, result[PEER], 1),
    fixed(each - result['no logger'], 1),
  ]),
]);

// Sending from Node. Nothing here holds the process open, but for one last try when it would end.
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { DeliveryHost } from '../../shared/delivery/host.js';
import type { Post } from '../../shared/delivery/request.js';
import { serverTransports, type ServerDelivery } from '../../shared/delivery/server.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import type { Transport } from '../../shared/record/transport.js';
import { postBeforeExit } from './exit-post.js';

/** What `emlog collect` prints as its address. A trailing slash means the root itself. */
const BARE_ORIGIN = /^https?:\/\/[^/?#]+$/;

/** How long a process that has finished its work waits for each answer, and one that exits for them all. */
const LAST_TRY_MS = 2000;
/** More than an acknowledgement that turns down every line. */
const MAX_ANSWER_LENGTH = 1_000_000;

/** Those that were given a record since the last try. One listener serves them all. */
const awaitingLastTry = new Set<ServerDelivery>();
let keepAlive: NodeJS.Timeout | undefined;

export const collectorTransports = (host: DeliveryHost): Transport[] =>
  serverTransports(host, {
    post,
    // Deno throws when it has no permission to read the environment.
    urlFromEnvironment: attempt(() => process.env.EMLOG_COLLECTOR?.replace(BARE_ORIGIN, '$&/v1/emlog')),
    onQueued(delivery) {
      if (!awaitingLastTry.size) process.once('beforeExit', tryOnceMore).once('exit', tryAtExit);
      awaitingLastTry.add(delivery);
    },
  });

function tryOnceMore(): void {
  const tries = [...awaitingLastTry].map(({ sender, reportDrops }) => {
    reportDrops();
    return sender.sendNow();
  });
  awaitingLastTry.clear();
  process.off('exit', tryAtExit);
  keepAlive = setTimeout(endLastTry, LAST_TRY_MS);
  void Promise.all(tries).then(endLastTry);
}

/** `process.exit()` and a crash skip `beforeExit`, and the record of a crash is the one that matters most. */
function tryAtExit(): void {
  const requests = [...awaitingLastTry].map((delivery) => delivery.lastRequests());
  postBeforeExit(requests, LAST_TRY_MS);
}

function endLastTry(): void {
  clearTimeout(keepAlive);
  keepAlive = undefined;
}

/** A socket that is still connecting holds the process even so, and is given no longer than a last try. */
function detach(socket: Socket): void {
  socket.unref();
  if (!socket.connecting) return;
  setTimeout(
    () => socket.connecting && socket.destroy(new Error('connecting timed out')),
    LAST_TRY_MS,
  ).unref();
}

/** Not `fetch`, whose socket cannot be told to let the process end. */
const post: Post = async (url, { method, body, signal }) => {
  // Loaded on first use, since most servers only write to stdout.
  const { request } = url.startsWith('https:')
    ? process.getBuiltinModule('node:https')
    : process.getBuiltinModule('node:http');
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request(url, { method, signal, headers: { 'content-type': 'text/plain;charset=UTF-8' } }, resolve)
      .on('socket', detach)
      .on('error', reject)
      .end(body);
  });
  keepAlive?.refresh();
  return {
    status: response.statusCode ?? 0,
    headers: { get: (name) => response.headers[name]?.toString() ?? null },
    async text() {
      let text = '';
      for await (const chunk of response.setEncoding('utf8')) {
        if ((text += chunk).length > MAX_ANSWER_LENGTH) break;
      }
      return text;
    },
  };
};

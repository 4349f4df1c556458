// Requests through `node:http`. The socket of a `fetch` cannot be told to let the process end.
import type { IncomingMessage } from 'node:http';
import type { Socket } from 'node:net';
import type { Carrier } from '../../shared/delivery/post.js';
import { loadBuiltin } from './load-builtin.js';

/** A socket that is still connecting holds the process even when it is unreferenced, so it gets this long. */
const CONNECT_MS = 2000;
/** More than an acknowledgement that turns down every line. */
const MAX_ANSWER_LENGTH = 1_000_000;

/** Follows no redirect, and does not hold the process open. */
export const carryByHttp: Carrier = async ({ url, headers, body }, signal) => {
  const { request } = loadBuiltin(url.startsWith('https:') ? 'node:https' : 'node:http');
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const outgoing = request(url, { method: 'POST', headers }, resolve);
    // Not through the `signal` option, which refuses the AbortSignal of a test's jsdom.
    signal.addEventListener('abort', () => outgoing.destroy());
    outgoing.on('socket', detach).on('error', reject).end(body);
  });
  return {
    status: response.statusCode ?? 0,
    headers: { get: (name) => response.headers[name]?.toString() ?? null },
    text: () => readText(response),
  };
};

function detach(socket: Socket): void {
  socket.unref();
  if (!socket.connecting) return;
  const giveUp = () => socket.connecting && socket.destroy(new Error('connecting timed out'));
  setTimeout(giveUp, CONNECT_MS).unref?.();
}

async function readText(response: IncomingMessage): Promise<string> {
  let text = '';
  for await (const chunk of response.setEncoding('utf8')) {
    text += chunk;
    if (text.length > MAX_ANSWER_LENGTH) break;
  }
  return text;
}

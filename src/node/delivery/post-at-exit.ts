// Posting from a process that is exiting. Its event loop will not turn again, so a thread makes the requests,
// while this one blocks and reads their answers.
import { verdictOf, type Answer } from '../../shared/delivery/answer.js';
import { fetchOptions } from '../../shared/delivery/post.js';
import { leastValuedFirst, linesOf, type Entry } from '../../shared/delivery/queue.js';
import { createRequestSize, leadingWithin, totalBytes } from '../../shared/delivery/request-size.js';
import type { ServerDelivery } from '../../shared/delivery/server.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { loadBuiltin } from './load-builtin.js';

interface FetchThread {
  start(id: number, url: string, options: RequestInit): void;
  /** Blocks until any request has its answer. Undefined if the time runs out first. */
  nextAnswer(timeoutMs: number): { id: number; answer: Answer } | undefined;
}

/** Text rather than a file or a function, which an app's bundler would move or rewrite. */
const THREAD = `
  const { port, answerCount } = require('node:worker_threads').workerData;
  port.on('message', async ({ id, url, options }) => {
    const answer = await fetch(url, options)
      .then(async (response) => ({ status: response.status, text: await response.text() }))
      .catch(() => ({ status: 0, text: '' }));
    port.postMessage({ id, answer });
    Atomics.add(answerCount, 0, 1);
    Atomics.notify(answerCount, 0);
  });`;

/** Posts each logger's records, the most severe first, up to its first failure or until the time is up. */
export function postAtExit(deliveries: ServerDelivery[], timeoutMs: number): void {
  const deadline = performance.now() + timeoutMs;
  // A runtime may have no threads, or no permission to start one.
  const thread = deliveries.length && attempt(startFetchThread);
  if (!thread) return;

  const senders = deliveries.map(({ endpoint, queue }) => ({
    endpoint,
    size: createRequestSize(),
    waiting: leastValuedFirst(queue.entries()).reverse(),
  }));
  const underWay = new Map<number, Entry[]>();

  const sendNext = (id: number): void => {
    const { endpoint, size, waiting } = senders[id]!;
    const entries = leadingWithin(waiting, size.maxBytes()).reverse();
    const request = entries.length && endpoint.requestAtOnce(linesOf(entries));
    if (!request) return;
    underWay.set(id, entries);
    // As while the process ran, no redirect is followed.
    thread.start(id, request.url, { ...fetchOptions(request), redirect: 'manual' });
  };

  for (const id of senders.keys()) sendNext(id);
  while (underWay.size) {
    const next = thread.nextAnswer(deadline - performance.now());
    if (!next) return;
    const { id, answer } = next;
    const { size, waiting } = senders[id]!;
    const entries = underWay.get(id)!;
    underWay.delete(id);

    const verdict = verdictOf(answer, entries.length);
    if (verdict.kind === 'later') continue;
    size.learn(verdict, totalBytes(entries), timeoutMs);
    if (verdict.kind !== 'split') waiting.splice(0, entries.length);
    sendNext(id);
  }
}

function startFetchThread(): FetchThread {
  const { MessageChannel, receiveMessageOnPort, Worker } = loadBuiltin('node:worker_threads');
  const { port1: ownPort, port2: port } = new MessageChannel();
  const answerCount = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT));
  let answersRead = 0;
  // The app's preloaded modules must not run again in the thread.
  const env = { ...attempt(() => ({ ...process.env })), NODE_OPTIONS: '' };
  const workerData = { port, answerCount };
  new Worker(THREAD, { eval: true, execArgv: [], env, workerData, transferList: [port] }).unref();

  return {
    start: (id, url, options) => ownPort.postMessage({ id, url, options }),
    nextAnswer(timeoutMs) {
      const deadline = performance.now() + timeoutMs;
      // The thread counts an answer and then notifies, so a wait can be woken for one that was already read.
      while (Atomics.load(answerCount, 0) === answersRead) {
        if (Atomics.wait(answerCount, 0, answersRead, deadline - performance.now()) === 'timed-out') return;
      }
      answersRead++;
      return receiveMessageOnPort(ownPort)?.message;
    },
  };
}

// Posting from a process that is exiting. Its event loop will not turn again, so a thread does the work.
import type { Outgoing } from '../../shared/delivery/request.js';
import { attempt } from '../../shared/guards/diagnostics.js';

/** Text rather than a file or a function, which an app's bundler would move or rewrite. */
const THREAD = `
  const { requests, done } = require('node:worker_threads').workerData;
  const posts = requests.map(async (ofOneLogger) => {
    for (const [url, body] of ofOneLogger) {
      const response = await fetch(url, { method: 'POST', body, redirect: 'manual' });
      if (!response.ok) break;
    }
  });
  Promise.allSettled(posts).then(() => {
    Atomics.store(done, 0, 1);
    Atomics.notify(done, 0);
  });`;

/** Posts each logger's requests in order, up to its first failure. Blocks until that is done or time is up. */
export function postBeforeExit(requests: Outgoing[][], timeoutMs: number): void {
  if (!requests.flat().length) return;
  // A runtime may have no threads, or no permission to start one.
  attempt(() => {
    const { Worker } = process.getBuiltinModule('node:worker_threads');
    const done = new Int32Array(new SharedArrayBuffer(4));
    // The app's preloaded modules must not run again in the thread.
    const env = { ...attempt(() => ({ ...process.env })), NODE_OPTIONS: '' };
    new Worker(THREAD, { eval: true, execArgv: [], env, workerData: { requests, done } }).unref();
    Atomics.wait(done, 0, 0, timeoutMs);
  });
}

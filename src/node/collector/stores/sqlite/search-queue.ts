// The queries of long searches wait here rather than on a reader's thread. So one reader is always left for
// look-ups, and the query of a search whose client has gone is never run.
import { setImmediate as giveWay } from 'node:timers/promises';
import type { Connection } from './connection.js';

/** One fewer than the store has readers. */
const MOST_AT_ONCE = 2;

/** Gives the `query` for one search, which rejects once the signal is aborted. */
export type SearchQueue = (signal?: AbortSignal) => Connection['query'];

export function createSearchQueue(query: Connection['query']): SearchQueue {
  const waiting: (() => void)[] = [];
  let running = 0;

  async function enter(): Promise<void> {
    if (running < MOST_AT_ONCE) running++;
    else await new Promise<void>((resolve) => waiting.push(resolve));
  }

  function leave(): void {
    const next = waiting.shift();
    if (next) next();
    else running--;
  }

  return (signal) =>
    async (...given) => {
      await enter();
      try {
        // Answers from the threads could otherwise follow each other with no turn for the sockets.
        await giveWay();
        signal?.throwIfAborted();
        return await query(...given);
      } finally {
        leave();
      }
    };
}

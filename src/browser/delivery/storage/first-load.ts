// A flush waits for what earlier pages stored, but not for long: IndexedDB may hang, and a lock may stay taken.
import { createTimer } from '../../../shared/guards/timer.js';

export interface FirstLoad {
  /** Starts the time limit, if it is not running. Undefined once the load is over. */
  wait(): Promise<void> | undefined;
  isPending(): boolean;
  finish(): void;
}

const MAX_LOAD_MS = 1000;

/** Makes the wait for a page's first takeover. */
export function createFirstLoad(): FirstLoad {
  const timeLimit = createTimer(finish);
  let onFinished: () => void;
  let pending: Promise<void> | undefined = new Promise((resolve) => {
    onFinished = resolve;
  });

  function finish(): void {
    timeLimit.stop();
    pending = undefined;
    onFinished();
  }

  return {
    wait() {
      if (pending) timeLimit.start(MAX_LOAD_MS);
      return pending;
    },
    isPending: () => pending !== undefined,
    finish,
  };
}

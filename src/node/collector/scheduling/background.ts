// Runs a task again and again, one run at a time, without holding the process open.
import { warnOnce } from '../../../shared/guards/diagnostics.js';

export interface Background {
  /** Sees to it that a run begins within this time. */
  schedule(delayMs: number): void;
  /** Resolves once a run has ended that began after this call, whether or not it failed. */
  run(): Promise<void>;
  /** Resolves once the run under way has ended. No other follows. */
  stop(): Promise<void>;
}

const RETRY_MS = 10_000;

/** `task` gives the time until its next run, or Infinity to wait for `schedule`. `what` completes the warning "cannot …". */
export function inBackground(what: string, task: () => Promise<number>): Background {
  let next: { at: number; timer: NodeJS.Timeout } | undefined;
  let lastRun = Promise.resolve();
  let waiting: Promise<void> | undefined;
  let isStopped = false;

  async function runNow(): Promise<void> {
    waiting = undefined;
    clearTimeout(next?.timer);
    next = undefined;
    if (isStopped) return;
    try {
      schedule(await task());
    } catch (error) {
      if (!isStopped) warnOnce(`cannot ${what}: ${(error as Error).message}`);
      schedule(RETRY_MS);
    }
  }

  function run(): Promise<void> {
    waiting ??= lastRun.then(runNow);
    lastRun = waiting;
    return waiting;
  }

  function schedule(delayMs: number): void {
    const at = performance.now() + delayMs;
    if (isStopped || at >= (next?.at ?? Infinity)) return;
    clearTimeout(next?.timer);
    next = { at, timer: setTimeout(run, delayMs).unref() };
  }

  return {
    schedule,
    run,
    stop() {
      isStopped = true;
      clearTimeout(next?.timer);
      return lastRun;
    },
  };
}

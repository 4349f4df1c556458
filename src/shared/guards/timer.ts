/** One pending call of a function. */
export interface Timer {
  /** Does nothing if the timer is running already. */
  start(delayMs: number): void;
  stop(): void;
}

interface Running {
  handle: ReturnType<typeof setTimeout>;
  startedBy: typeof setTimeout;
  clear: typeof clearTimeout;
}

/**
 * Makes a timer that never holds a process open. A test's fake `setTimeout` discards its timers when the real
 * one comes back, so a timer counts as running only while the function that started it is still in place.
 */
export function createTimer(onDue: () => void): Timer {
  let running: Running | undefined;

  function stop(): void {
    running?.clear.call(globalThis, running.handle);
    running = undefined;
  }

  function fire(): void {
    running = undefined;
    onDue();
  }

  return {
    start(delayMs) {
      if (running?.startedBy === setTimeout) return;
      stop();
      running = { handle: setTimeout(fire, delayMs), startedBy: setTimeout, clear: clearTimeout };
      (running.handle as { unref?(): void }).unref?.();
    },
    stop,
  };
}

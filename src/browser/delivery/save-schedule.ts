// When the queue is written to storage. Records that are logged close together share one write.
import { createTimer } from '../../shared/guards/timer.js';

export interface SaveSchedule {
  now(): void;
  /** As soon as the running code has returned, and before any other task. */
  inThisTask(): void;
  shortly(): void;
}

/** This still has a record stored within 100 ms. */
const SHORTLY_MS = 40;

export function createSaveSchedule(save: () => void): SaveSchedule {
  const timer = createTimer(now);
  let isDueInThisTask = false;

  function now(): void {
    timer.stop();
    isDueInThisTask = false;
    save();
  }

  return {
    now,
    inThisTask() {
      if (isDueInThisTask) return;
      isDueInThisTask = true;
      // Not `queueMicrotask`, which a test's fake timers replace.
      void Promise.resolve().then(now);
    },
    shortly: () => timer.start(SHORTLY_MS),
  };
}

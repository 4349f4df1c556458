/** Keeps track of the asynchronous writes that have not settled. */
export interface PendingWrites {
  /** `write` must not reject. */
  add(write: Promise<unknown>): void;
  /** Waits for the writes that are pending at this moment, and not for later ones. */
  wait(): { settled: Promise<void>; cancel(): void };
}

/**
 * A write may never settle, and whatever is chained to it stays in memory. So writes are only numbered and
 * counted, and a wait that is given up is forgotten.
 */
export function createPendingWrites(): PendingWrites {
  const listeners = new Set<(writeNumber: number) => void>();
  let startedCount = 0;
  let pendingCount = 0;

  return {
    add(write) {
      startedCount++;
      pendingCount++;
      const writeNumber = startedCount;
      void write.then(() => {
        pendingCount--;
        for (const listener of listeners) listener(writeNumber);
      });
    },
    wait() {
      const lastAwaited = startedCount;
      let remaining = pendingCount;
      let listener: (writeNumber: number) => void;
      const settled = new Promise<void>((resolve) => {
        listener = (writeNumber) => {
          if (writeNumber <= lastAwaited) remaining--;
          if (remaining === 0) resolve();
        };
        if (remaining === 0) resolve();
        else listeners.add(listener);
      });
      return { settled, cancel: () => listeners.delete(listener) };
    },
  };
}

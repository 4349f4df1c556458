// Web Locks decide which page sends a stored batch. A page holds a lock while it has any batch under that name.
// The others wait for the lock, and so hear when the page has gone.

export interface Locks {
  /**
   * Settles when this page holds the lock, and never if it stops waiting first. The signal that it gives is
   * aborted when the lock is released.
   */
  acquire(name: string): Promise<AbortSignal>;
  /** Gives the lock up, or stops waiting for it. */
  release(name: string): void;
  releaseAll(): void;
}

interface LockRequest {
  granted: Promise<AbortSignal>;
  controller: AbortController;
}

/** Keeps track of the locks that one logger holds or waits for. */
export function createLocks(): Locks {
  const requests = new Map<string, LockRequest>();

  function release(name: string): void {
    requests.get(name)?.controller.abort();
    requests.delete(name);
  }

  return {
    acquire(name) {
      const request = requests.get(name) ?? requestLock(name);
      requests.set(name, request);
      return request.granted;
    },
    release,
    releaseAll: () => [...requests.keys()].forEach(release),
  };
}

function requestLock(name: string): LockRequest {
  const controller = new AbortController();
  const { signal } = controller;
  const released = new Promise((resolve) => signal.addEventListener('abort', resolve));
  const granted = new Promise<AbortSignal>((resolve) => {
    const manager = globalThis.navigator?.locks;
    // Plain http and Safari before 15.4 have no Web Locks, so there every page holds every lock.
    if (!manager) return resolve(signal);
    const holdUntilReleased = (): Promise<unknown> => {
      resolve(signal);
      return released;
    };
    // A request is rejected when this page stops waiting, which is no failure.
    manager.request(name, { signal }, holdUntilReleased).catch(() => {});
  });
  return { granted, controller };
}

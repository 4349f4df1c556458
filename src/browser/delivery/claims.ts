// Which page sends a run of stored batches. A page holds a run's Web Lock while it has any of them left.
// The others wait for that lock, and so hear when the page has gone.

export interface Claims {
  /** Settles when this page holds the run's lock, and never if it is released first. */
  claim(run: string): Promise<void>;
  /** Whether the lock is held or awaited. */
  has(run: string): boolean;
  /** Gives the lock up, or stops waiting for it. Without a run, does so for every lock. */
  release(run?: string): void;
}

export function createClaims(): Claims {
  const claims = new Map<string, [held: Promise<void>, AbortController]>();

  return {
    claim(run) {
      if (!claims.has(run)) {
        const controller = new AbortController();
        claims.set(run, [requestLock(run, controller.signal), controller]);
      }
      return claims.get(run)![0];
    },
    has: (run) => claims.has(run),
    release(run) {
      for (const each of run ? [run] : claims.keys()) {
        claims.get(each)?.[1].abort();
        claims.delete(each);
      }
    },
  };
}

/** Where there are no Web Locks, as on plain http, every page holds every lock. */
function requestLock(name: string, signal: AbortSignal): Promise<void> {
  const released = new Promise((resolve) => (signal.onabort = resolve));
  return new Promise((onHeld) => {
    const hold = () => (onHeld(), released);
    (globalThis.navigator?.locks?.request(name, { signal }, hold) ?? hold()).catch(() => {});
  });
}

export interface Lock {
  /** Never settles if the lock is released first. */
  held: Promise<void>;
  /** Gives the lock up, or stops waiting for it. */
  release(): void;
}

/** Asks for a Web Lock. Where there are none, as on plain http, every page holds every lock. */
export function requestLock(name: string): Lock {
  const controller = new AbortController();
  const { signal } = controller;
  const released = new Promise((resolve) => (signal.onabort = resolve));
  return {
    held: new Promise((onHeld) => {
      const hold = () => (onHeld(), released);
      (globalThis.navigator?.locks?.request(name, { signal }, hold) ?? hold()).catch(() => {});
    }),
    release: () => controller.abort(),
  };
}

// A connection to IndexedDB that may never come, and may go at any time.
import type { UseStore } from 'idb-keyval';
import { attempt } from '../../shared/guards/diagnostics.js';

/** What is stored under `key`. A change to it is a new format version. */
export interface Batch {
  key: string;
  lines: string[];
}

export interface Database {
  /**
   * A store function for idb-keyval that starts its transaction in the caller's tick, as a write in
   * `pagehide` must. Rejects if there is no connection.
   */
  use: UseStore;
  /** Asks for a connection, unless there is one or one was just asked for. */
  open(): void;
  close(): void;
}

/** The version of what is stored. A page that finds a later one leaves it alone, and works from memory. */
const FORMAT_VERSION = 1;
const STORE = 'batches';
/** An open that has failed, or has hung for this long, is tried again. */
const REOPEN_AFTER_MS = 3000;

export function createDatabase(name: string, onOpen: () => void): Database {
  let connection: IDBDatabase | undefined;
  let opening: IDBOpenDBRequest | undefined;
  let reopenAt = 0;

  function close(): void {
    connection?.close();
    connection = opening = undefined;
  }

  return {
    async use(mode, work) {
      const store = attempt(() => connection!.transaction(STORE, mode).objectStore(STORE));
      // Safari loses connections without a `close` event.
      if (!store && connection) close();
      return store ? work(store) : Promise.reject();
    },
    open() {
      if (connection || (opening && performance.now() < reopenAt)) return;
      reopenAt = performance.now() + REOPEN_AFTER_MS;
      attempt(() => {
        const request = (opening = indexedDB.open(name, FORMAT_VERSION));
        request.onupgradeneeded = () => request.result.createObjectStore(STORE);
        request.onsuccess = () => {
          if (connection || !opening) return request.result.close();
          connection = request.result;
          connection.onclose = connection.onversionchange = close;
          onOpen();
        };
      });
    },
    close,
  };
}

// The batches in IndexedDB, through a connection that may never open and may be lost at any time.
import { delMany, getMany, keys, setMany, type UseStore } from 'idb-keyval';
import { attempt } from '../../../shared/guards/diagnostics.js';

/** What is stored under `key`. A change to it is a new format version. */
export interface StoredBatch {
  key: string;
  lines: string[];
}

/** Reads and writes reject while there is no connection. */
export interface Database {
  /** Asks for a connection, unless there is one or one was just asked for. */
  open(): void;
  isOpen(): boolean;
  close(): void;
  /** Lists the keys as they are at some time after the call. */
  keys(): Promise<string[]>;
  /** Gives those of the batches that are still there. */
  read(keys: string[]): Promise<StoredBatch[]>;
  /** Stores and deletes in one transaction, which is committed in the caller's tick. */
  write(batches: StoredBatch[], deletedKeys: string[]): Promise<void>;
  erase(): void;
}

type Connection =
  { state: 'closed' } | { state: 'opening'; since: number } | { state: 'open'; database: IDBDatabase };

/** The version of what is stored. A page that finds a later one leaves it alone, and works from memory. */
const FORMAT_VERSION = 1;
const STORE = 'batches';
/** An open that has failed, or has hung for this long, is tried again. */
const REOPEN_AFTER_MS = 3000;

/** `onOpen` is called for each new connection. */
export function createDatabase(name: string, onOpen: () => void): Database {
  let connection: Connection = { state: 'closed' };
  let currentListing: Promise<unknown> | undefined;
  let nextListing: Promise<string[]> | undefined;

  function open(): void {
    if (connection.state === 'open') return;
    const now = performance.now();
    // The clock steps back when a test's fake one is taken away.
    if (connection.state === 'opening' && Math.abs(now - connection.since) < REOPEN_AFTER_MS) return;
    attempt(() => {
      const request = indexedDB.open(name, FORMAT_VERSION);
      connection = { state: 'opening', since: now };
      request.onupgradeneeded = () => request.result.createObjectStore(STORE);
      request.onsuccess = () => accept(request.result);
    });
  }

  function accept(database: IDBDatabase): void {
    if (connection.state !== 'opening') return database.close();
    connection = { state: 'open', database };
    database.onclose = close;
    database.onversionchange = close;
    onOpen();
  }

  function close(): void {
    if (connection.state === 'open') connection.database.close();
    connection = { state: 'closed' };
    // A listing on a lost connection may never end, so later ones do not wait for it.
    currentListing = undefined;
    nextListing = undefined;
  }

  /** The store function of idb-keyval starts a transaction too late for `pagehide`. This one starts it at once. */
  const useStore: UseStore = async (mode, work) => {
    if (connection.state === 'open') {
      const { database } = connection;
      const store = attempt(() => database.transaction(STORE, mode).objectStore(STORE));
      if (store) return work(store);
      // Safari loses connections without a `close` event.
      close();
    }
    throw new Error('IndexedDB is not open');
  };

  function startListing(): Promise<string[]> {
    const listing = keys(useStore).then((all) => all.filter((key) => typeof key === 'string'));
    currentListing = listing;
    nextListing = undefined;
    return listing;
  }

  return {
    open,
    isOpen: () => connection.state === 'open',
    close,
    keys() {
      // A page may take over from hundreds of earlier ones, so calls made during one listing share the next.
      nextListing ??= Promise.resolve(currentListing).then(startListing, startListing);
      return nextListing;
    },
    async read(wanted) {
      const found = await getMany<StoredBatch | undefined>(wanted, useStore);
      return found.filter((batch): batch is StoredBatch => Array.isArray(batch?.lines));
    },
    write: (batches, deletedKeys) => useStore('readwrite', (store) => commit(store, batches, deletedKeys)),
    erase: () => void attempt(() => indexedDB.deleteDatabase(name)),
  };
}

/** One transaction serves both steps, so that a refused line is deleted only as its count is stored. */
function commit(store: IDBObjectStore, batches: StoredBatch[], deletedKeys: string[]): Promise<void> {
  const useSameStore: UseStore = async (_mode, work) => work(store);
  const pairs = batches.map((batch): [string, StoredBatch] => [batch.key, batch]);
  // Each call replaces the transaction's handlers, so only one of the two promises settles.
  const stored = setMany(pairs, useSameStore);
  const outcome = deletedKeys.length ? Promise.race([stored, delMany(deletedKeys, useSameStore)]) : stored;
  // A browser abandons an uncommitted write when its page goes, and any write may be the page's last.
  attempt(() => store.transaction.commit());
  return outcome;
}

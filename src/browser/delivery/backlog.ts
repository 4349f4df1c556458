// Mirrors the queue into IndexedDB, in batches, and takes over the batches that other pages left behind.
// A page holds a Web Lock on each batch that it is sending. The others wait for that lock, and so hear
// when the page has gone.
import { promisifyRequest } from 'idb-keyval';
import type { Entry } from '../../shared/delivery/queue.js';
import { newRecordId } from '../../shared/ids.js';
import { createDatabase } from './database.js';

export interface Backlog {
  /** Puts a new entry in a batch. */
  add(entry: Entry): void;
  /** Takes an entry that has left the queue out of its batch. */
  remove(entry: Entry): void;
  /** Starts writing what has changed, in this tick. */
  save(): void;
  /** Starts using storage, if need be, and looks for batches to take over. */
  resume(): void;
  /** Leaves this page's batches to the others. */
  release(): void;
  /** Stops using storage. */
  close(): void;
  /** Settles when the first look is over, or is taking too long. */
  loaded(): Promise<void> | undefined;
}

/** A batch is written again whenever it changes, which this keeps cheap. */
const BATCH_BYTES = 60_000;
/** Lets the last writes of a page that is leaving land, and its beacon too. */
const HANDOVER_MS = 500;
const MAX_LOAD_MS = 1000;

const ignore = (): undefined => {};

export function createBacklog(name: string, adopt: (entry: Entry) => void): Backlog {
  // Missing on plain http.
  const locks = globalThis.navigator?.locks as LockManager | undefined;
  /** The batches that this page is sending, by key. */
  const batches = new Map<string, Set<Entry>>();
  /** The keys whose lock is held or awaited. */
  const claims = new Map<string, AbortController>();
  const unsaved = new Set<string>();
  let newestKey = '';
  let roomBytes = 0;
  let isEnabled = false;
  let isPresent = false;
  let channel: BroadcastChannel | undefined;
  let loaded: Promise<void> | undefined;
  let onLoaded: () => void;

  const database = createDatabase(name, () => {
    // The database may be a new one, in place of one that was deleted.
    for (const key of batches.keys()) unsaved.add(key);
    save();
    look();
  });

  function save(): void {
    if (!isEnabled || !unsaved.size) return;
    const keys = [...unsaved];
    unsaved.clear();
    // Without a lock, another page may send and delete a batch as soon as it is stored.
    if (!locks) roomBytes = 0;
    database
      .use('readwrite', (store) => {
        for (const key of keys) {
          const batch = batches.get(key);
          if (batch?.size) {
            void claim(key);
            store.put([...batch], key);
          } else store.delete(key);
        }
        // Without this, a write started in `pagehide` is lost on reload.
        store.transaction.commit?.();
        return promisifyRequest(store.transaction);
      })
      .catch(() => {
        for (const key of keys) unsaved.add(key);
        if (isEnabled) database.open();
      })
      .then(() => keys.forEach((key) => batches.get(key)?.size || forget(key)));
  }

  function forget(key: string): void {
    claims.get(key)?.abort();
    for (const keyed of [claims, batches, unsaved]) keyed.delete(key);
  }

  /** Waits for a batch's lock, takes the batch over unless it is this page's already, and keeps the lock. */
  function claim(key: string): Promise<void> | undefined {
    if (!isPresent || claims.has(key)) return;
    const { signal } = claims.set(key, new AbortController()).get(key)!;
    const released = new Promise((resolve) => (signal.onabort = resolve));
    return new Promise((onClaimed) => {
      const hold = async () => {
        if (!batches.has(key)) {
          const stored = await database
            .use('readonly', (store) => promisifyRequest<Entry[] | undefined>(store.get(key)))
            .catch(ignore);
          if (signal.aborted) return;
          batches.set(key, new Set(stored));
          if (stored) stored.forEach(adopt);
          else forget(key);
        }
        onClaimed();
        return released;
      };
      (locks?.request(key, { signal }, hold) ?? hold()).catch(ignore);
    });
  }

  function look(): void {
    database
      .use('readonly', (store) => {
        if (isPresent && globalThis.BroadcastChannel) {
          (channel ??= new BroadcastChannel(name)).onmessage = () => setTimeout(look, HANDOVER_MS);
        }
        return promisifyRequest(store.getAllKeys());
      })
      .then((keys) => Promise.all((keys as string[]).map(claim)))
      .then(onLoaded, ignore);
  }

  function release(): void {
    if (batches.size) channel?.postMessage(0);
    // A lock or an open channel would get the page evicted from the back/forward cache.
    channel?.close();
    channel = undefined;
    for (const claimed of claims.values()) claimed.abort();
    claims.clear();
    isPresent = false;
    roomBytes = 0;
  }

  return {
    add(entry) {
      if ((roomBytes -= entry.bytes) < 0) {
        batches.set((newestKey = newRecordId(entry.time)), new Set());
        roomBytes = BATCH_BYTES - entry.bytes;
      }
      batches.get(newestKey)!.add(entry);
      unsaved.add((entry.batch = newestKey));
    },
    remove(entry) {
      batches.get(entry.batch!)?.delete(entry);
      unsaved.add(entry.batch!);
      // A batch that has begun to leave takes no more, so one that is empty stays so.
      if (entry.batch === newestKey) roomBytes = 0;
    },
    save,
    resume() {
      isEnabled = isPresent = true;
      loaded ??= new Promise((resolve) => {
        const timer = setTimeout((onLoaded = () => resolve(clearTimeout(timer))), MAX_LOAD_MS);
      });
      look();
      database.open();
    },
    release,
    close() {
      release();
      database.close();
      isEnabled = false;
    },
    loaded: () => loaded,
  };
}

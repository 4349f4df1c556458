// Mirrors the queue into IndexedDB, in batches, and takes over the batches that other pages left behind.
// A page holds a Web Lock on each batch that it is sending. The others wait for that lock, and so hear
// when the page has gone.
import { promisifyRequest } from 'idb-keyval';
import type { Entry } from '../../shared/delivery/queue.js';
import { newRecordId } from '../../shared/ids.js';
import { createDatabase } from './database.js';

export interface Backlog {
  /** Puts a new entry in a batch. */
  assign(entry: Entry): void;
  /** Notes that an entry has left the queue. */
  touch(entry: Entry): void;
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

/** A batch is written again whenever it grows, which this keeps cheap. */
const BATCH_BYTES = 32_000;
/** Lets the last writes of a page that is leaving land, and its beacon too. */
const HANDOVER_MS = 500;
const MAX_LOAD_MS = 1000;

const ignore = (): void => {};

export function createBacklog(name: string, queued: () => Entry[], adopt: (entry: Entry) => void): Backlog {
  // Missing on plain http.
  const locks = globalThis.navigator?.locks as LockManager | undefined;
  /** The batches whose lock is held or awaited. */
  const claims = new Map<string, AbortController>();
  const unsaved = new Set<string>();
  let openBatch = '';
  let roomBytes = 0;
  let isEnabled = false;
  let isPresent = false;
  let channel: BroadcastChannel | undefined;
  let loaded: Promise<void> | undefined;
  let onLoaded: () => void;

  const entriesOf = (batch: string): Entry[] => queued().filter((entry) => entry.batch === batch);
  const touch = (entry: Entry): unknown => unsaved.add(entry.batch!);

  const database = createDatabase(name, () => {
    // The database may be a new one, in place of one that was deleted.
    queued().forEach(touch);
    save();
    look();
  });

  function save(): void {
    if (!isEnabled || !unsaved.size) return;
    const batches = [...unsaved];
    unsaved.clear();
    // Without a lock, another page may send and delete a batch as soon as it is stored.
    if (!locks) roomBytes = 0;
    database
      .use('readwrite', (store) => {
        for (const batch of batches) {
          const entries = entriesOf(batch);
          if (entries.length) {
            void claim(batch);
            store.put(entries, batch);
          } else store.delete(batch);
        }
        // Without this, a write started in `pagehide` is lost on reload.
        store.transaction.commit?.();
        return promisifyRequest(store.transaction);
      })
      .catch(() => {
        for (const batch of batches) unsaved.add(batch);
        if (isEnabled) database.open();
      })
      .then(() => batches.forEach((batch) => entriesOf(batch).length || forget(batch)));
  }

  function forget(batch: string): void {
    claims.get(batch)?.abort();
    claims.delete(batch);
    unsaved.delete(batch);
    if (batch === openBatch) roomBytes = 0;
  }

  /** Waits for a batch's lock, queues its entries if they are not queued yet, and keeps the lock. */
  function claim(batch: string): Promise<void> | undefined {
    if (!isPresent || claims.has(batch)) return;
    const { signal } = claims.set(batch, new AbortController()).get(batch)!;
    const isForeign = !entriesOf(batch).length;
    const released = new Promise((resolve) => (signal.onabort = resolve));
    return new Promise((onClaimed) => {
      const hold = async () => {
        if (isForeign) {
          const stored = await database
            .use('readonly', (store) => promisifyRequest<Entry[] | undefined>(store.get(batch)))
            .catch(ignore);
          if (signal.aborted) return;
          if (stored) stored.forEach((entry) => entry.batch === batch && adopt(entry));
          else forget(batch);
        }
        onClaimed();
        return released;
      };
      (locks?.request(batch, { signal }, hold) ?? hold()).catch(ignore);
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
      .then((batches) => Promise.all((batches as string[]).map(claim)))
      .then(onLoaded, ignore);
  }

  function release(): void {
    if (queued().length) channel?.postMessage(0);
    // A lock or an open channel would get the page evicted from the back/forward cache.
    channel?.close();
    channel = undefined;
    for (const claimed of claims.values()) claimed.abort();
    claims.clear();
    isPresent = false;
    roomBytes = 0;
  }

  return {
    assign(entry) {
      if ((roomBytes -= entry.bytes) < 0) {
        openBatch = newRecordId(entry.time);
        roomBytes = BATCH_BYTES - entry.bytes;
      }
      entry.batch = openBatch;
      touch(entry);
    },
    touch,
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

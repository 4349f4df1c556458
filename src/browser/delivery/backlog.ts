// Keeps a copy of the queue in the browser's storage, and takes over what other pages left there.
import type { Mirror } from '../../shared/delivery/delivery.js';
import { linesOf, type Entry } from '../../shared/delivery/queue.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { createBatches, isEmpty, lockNameOf, type Batch } from './storage/batches.js';
import { createDatabase, type StoredBatch } from './storage/database.js';
import { createDepartures } from './storage/departures.js';
import { createFirstLoad } from './storage/first-load.js';
import { createLocalStorageFallback } from './storage/local-storage.js';
import { createLocks } from './storage/locks.js';
import { takeOverStored } from './storage/takeover.js';

export interface Backlog extends Mirror {
  /** Notes that an entry has joined the queue, and gives a new one its batch. */
  add(entry: Entry): void;
  /** Starts writing what has changed, in this tick. */
  save(): void;
  /** Starts using storage, if need be, and searches it for batches to take over. */
  resume(): void;
  /** Leaves this page's batches to the others. From here on, `save` does not trust IndexedDB alone. */
  release(): void;
  /** Stops using storage. */
  close(): void;
  /** Deletes all that is stored, whichever page stored it. */
  erase(): void;
  /** Settles when what earlier pages stored is in the queue, or when that is taking too long. */
  loaded(): Promise<void> | undefined;
}

/**
 * - `closed`: nothing is read or written, as before consent.
 * - `active`: the page stores its batches, holds their locks and takes over those of others.
 * - `released`: the page is leaving. It still stores, but holds no lock and takes nothing over.
 */
type State = 'closed' | 'active' | 'released';

/** `name` names the database, the channel and the items in localStorage. `adopt` queues stored lines. */
export function createBacklog(name: string, adopt: (lines: string[], key: string) => void): Backlog {
  const batches = createBatches();
  const locks = createLocks();
  const database = createDatabase(name, onDatabaseOpen);
  const fallback = createLocalStorageFallback(name);
  const departures = createDepartures(name, takeOver);
  const firstLoad = createFirstLoad();
  let state: State = 'closed';

  const isActive = (): boolean => state === 'active';
  const waitingBatches = (): Batch[] => batches.all().filter((batch) => !isEmpty(batch));

  function onDatabaseOpen(): void {
    // The database may be a new one, in place of one that was deleted.
    waitingBatches().forEach(batches.markChanged);
    save();
    takeOver();
  }

  function save(): void {
    if (state === 'closed') return;
    // An empty batch is kept too, so that the next page deletes it, and does not count its drops again.
    if (state === 'released') saveToFallback(database.isOpen() ? batches.all() : waitingBatches());
    const changed = batches.takeChanged();
    if (changed.length) void write(changed);
  }

  function saveToFallback(candidates: Batch[]): void {
    fallback.put(candidates.filter(({ status }) => status === 'unconfirmed'));
  }

  async function write(changed: Batch[]): Promise<void> {
    const kept = changed.filter((batch) => !isEmpty(batch));
    const emptied = changed.filter(isEmpty);
    if (isActive()) kept.forEach(acquireLock);
    // Every page starts with its database not yet open, and a page's first exception is slow to throw.
    const isStored = await (database.isOpen() && writeToDatabase(kept, emptied));
    if (!isStored) {
      for (const batch of kept) if (!isEmpty(batch)) batches.markChanged(batch);
      if (state !== 'closed') {
        // This cannot wait for `pagehide`: Firefox may lose what a page stores as it leaves for another site.
        saveToFallback(waitingBatches());
        database.open();
      }
    }
    // A deletion that fails is not tried again. At worst, its records are sent twice.
    emptied.forEach(batches.forget);
    new Set(emptied.map((batch) => lockNameOf(batch.key))).forEach(releaseLockIfUnused);
  }

  async function writeToDatabase(kept: Batch[], emptied: Batch[]): Promise<boolean> {
    const stored = kept.map((batch) => ({ key: batch.key, lines: linesOf(batch.entries) }));
    const deletedKeys = emptied.map((batch) => batch.key);
    try {
      await database.write(stored, deletedKeys);
    } catch {
      return false;
    }
    stored.forEach(confirm);
    deletedKeys.forEach(fallback.discard);
    return true;
  }

  function confirm({ key, lines }: StoredBatch): void {
    const batch = batches.get(key);
    // It may have shrunk while the write was under way.
    if (batch?.entries.length !== lines.length) return;
    batch.status = 'confirmed';
    fallback.discard(key);
  }

  function acquireLock(batch: Batch): void {
    void locks.acquire(lockNameOf(batch.key));
  }

  function releaseLockIfUnused(lockName: string): void {
    if (!batches.needsLock(lockName)) locks.release(lockName);
  }

  /** Every reason to think that storage holds another page's batches leads here. */
  function takeOver(): void {
    if (!isActive()) return;
    // A channel is of no use without a database, and in a test under Node it would keep the process alive.
    if (database.isOpen()) departures.joinChannel();
    takeOverStored({ batches, database, fallback, locks, isActive, adopt, onTaken }).then((wasRead) => {
      // With no IndexedDB, as in jsdom, there is nothing more to wait for.
      if (wasRead || !attempt(() => indexedDB)) firstLoad.finish();
    }, firstLoad.finish);
  }

  function onTaken(lockName: string): void {
    save();
    releaseLockIfUnused(lockName);
  }

  function release(): void {
    if (!isActive()) return;
    if (waitingBatches().length) departures.announce();
    departures.stop();
    // A held lock would get the page evicted from the back/forward cache.
    locks.releaseAll();
    batches.changeLock();
    // Last, so that a release that the browser has halted can be run again.
    state = 'released';
  }

  return {
    add(entry) {
      batches.add(entry);
      // A page that leaves as it starts, as a redirect does, may never see its database open.
      if (isActive() && firstLoad.isPending() && !database.isOpen()) queueMicrotask(save);
    },
    remove(entry) {
      const batch = batches.remove(entry);
      if (isEmpty(batch)) fallback.discard(batch.key);
    },
    save,
    resume() {
      state = 'active';
      departures.watchLocalStorage();
      waitingBatches().forEach(acquireLock);
      void firstLoad.wait();
      takeOver();
      database.open();
    },
    release,
    isReleased: () => !isActive(),
    close() {
      release();
      state = 'closed';
      database.close();
    },
    erase() {
      fallback.keys().forEach(fallback.discard);
      database.erase();
    },
    loaded: firstLoad.wait,
  };
}

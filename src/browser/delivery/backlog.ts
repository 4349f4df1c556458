// Mirrors the queue into IndexedDB, in batches, and takes over the batches that other pages left behind.
// A page's batches form a run, on which it holds a Web Lock while any is left. The others wait for that
// lock, and so hear when the page has gone.
import { promisifyRequest } from 'idb-keyval';
import type { Entry } from '../../shared/delivery/queue.js';
import { attempt } from '../../shared/diagnostics.js';
import { newRecordId } from '../../shared/ids.js';
import { createDatabase } from './database.js';
import { requestLock, type Lock } from './lock.js';
import { createParachute } from './parachute.js';

export interface Backlog {
  /** Puts a new entry in a batch. */
  add(entry: Entry): void;
  /** Takes an entry that has left the queue out of its batch. */
  remove(entry: Entry): void;
  /** Starts writing what has changed, in this tick. */
  save(): void;
  /** Starts using storage, if need be, and looks for batches to take over. */
  resume(): void;
  /** Leaves this page's batches to the others. From here on, `save` does not trust IndexedDB alone. */
  release(): void;
  /** Stops using storage. */
  close(): void;
  /** Deletes all that is stored, whichever page stored it. */
  erase(): void;
  /** Settles when the first look is over, or is taking too long. */
  loaded(): Promise<void> | undefined;
}

/** A batch is written again when part of it leaves, which this keeps cheap. */
const BATCH_BYTES = 60_000;
/** Lets the last writes of a page that is leaving land, and its beacon too. */
const HANDOVER_MS = 500;
const MAX_LOAD_MS = 1000;
/** About 1 MB, which leaves most of localStorage to the app. */
const MAX_PARACHUTED_BATCHES = 16;

/** A batch's key is its run's name, a space, and an id. */
const runOf = (key: string): string => key.split(' ')[0]!;

export function createBacklog(name: string, adopt: (entry: Entry) => void): Backlog {
  /** The batches that this page is sending, by key. */
  const batches = new Map<string, Set<Entry>>();
  /** The runs whose lock is held or awaited. */
  const claims = new Map<string, Lock>();
  const unsaved = new Set<string>();
  /** The batches that IndexedDB has never confirmed. */
  const unconfirmed = new Set<string>();
  const parachute = createParachute(name);
  let ownRun = '';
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

  const isNew = (key: string): boolean => !batches.has(key) && !unsaved.has(key);

  function save(): void {
    if (isEnabled && !isPresent) {
      for (const key of [...unconfirmed].slice(-MAX_PARACHUTED_BATCHES))
        parachute.put(key, [...batches.get(key)!]);
    }
    if (!isEnabled || !unsaved.size) return;
    const keys = [...unsaved];
    unsaved.clear();
    // A batch that is stored takes no more, so a record is seldom written twice.
    roomBytes = 0;
    database
      .use('readwrite', (store) => {
        for (const key of keys) {
          const batch = batches.get(key);
          if (batch) {
            void claim(runOf(key));
            store.put([...batch], key);
          } else store.delete(key);
        }
        // Without this, a write started in `pagehide` is lost on reload.
        store.transaction.commit?.();
        return promisifyRequest(store.transaction);
      })
      .then(
        () => keys.forEach(markSafe),
        () => {
          for (const key of keys) if (batches.has(key)) unsaved.add(key);
          if (isEnabled) database.open();
        },
      )
      .then(() => new Set(keys.map(runOf)).forEach(endIfEmpty));
  }

  /** The batch is in IndexedDB, or has been delivered. */
  function markSafe(key: string): void {
    if (unconfirmed.delete(key)) parachute.take(key);
  }

  function endIfEmpty(run: string): void {
    for (const key of batches.keys()) if (key.startsWith(run)) return;
    if (run === ownRun) ownRun = '';
    claims.get(run)?.release();
    claims.delete(run);
  }

  /** Settles when this page holds the run's lock, which it keeps. */
  function claim(run: string): Promise<void> | undefined {
    if (isPresent && !claims.has(run)) claims.set(run, requestLock(run));
    return claims.get(run)?.held;
  }

  function adoptBatch(key: string, entries: Entry[] = []): boolean {
    if (!entries.length || !isNew(key)) return false;
    batches.set(key, new Set(entries));
    entries.forEach(adopt);
    return true;
  }

  async function takeOver(run: string): Promise<void> {
    const stored = await database
      .use('readonly', (store) =>
        promisifyRequest<Entry[][]>(store.getAll(IDBKeyRange.bound(run, `${run}!`))),
      )
      .catch(() => []);
    if (!claims.has(run)) return;
    for (const entries of stored) adoptBatch(entries[0]!.batch!, entries);
    for (const key of parachute.keys().filter((each) => runOf(each) === run && !unconfirmed.has(each))) {
      // Adopting may already have shed it, if the queue is full.
      if (adoptBatch(key, parachute.take(key)) && batches.has(key)) {
        unconfirmed.add(key);
        unsaved.add(key);
      }
    }
    save();
    endIfEmpty(run);
  }

  function look(): void {
    database
      .use('readonly', (store) => {
        if (isPresent && globalThis.BroadcastChannel) {
          (channel ??= new BroadcastChannel(name)).onmessage = () => setTimeout(look, HANDOVER_MS);
        }
        return promisifyRequest(store.getAllKeys());
      })
      .then(claimAll)
      .then(onLoaded, () => claimAll([]));
  }

  /** The page before this one may still be leaving, in another process. */
  function onStorage({ key, newValue }: StorageEvent): void {
    if (newValue && key?.startsWith(name)) look();
  }

  function claimAll(storedKeys: IDBValidKey[]): Promise<unknown> {
    const runs = new Set([...(storedKeys as string[]), ...parachute.keys()].filter(isNew).map(runOf));
    return Promise.all([...runs].map((run) => claim(run)?.then(() => takeOver(run))));
  }

  function release(): void {
    if (batches.size) channel?.postMessage(0);
    // A lock or an open channel would get the page evicted from the back/forward cache.
    channel?.close();
    channel = undefined;
    globalThis.removeEventListener?.('storage', onStorage);
    for (const claimed of claims.values()) claimed.release();
    claims.clear();
    isPresent = false;
    ownRun = '';
    roomBytes = 0;
  }

  return {
    add(entry) {
      if ((roomBytes -= entry.bytes) < 0) {
        newestKey = `${(ownRun ||= newRecordId(entry.time))} ${newRecordId(entry.time)}`;
        batches.set(newestKey, new Set());
        unsaved.add(newestKey);
        unconfirmed.add(newestKey);
        roomBytes = BATCH_BYTES - entry.bytes;
      }
      batches.get((entry.batch = newestKey))!.add(entry);
    },
    remove(entry) {
      const key = entry.batch!;
      const batch = batches.get(key)!;
      batch.delete(entry);
      if (!batch.size) {
        batches.delete(key);
        markSafe(key);
      }
      unsaved.add(key);
      // A batch that has begun to leave takes no more, so one that is empty stays so.
      if (key === newestKey) roomBytes = 0;
    },
    save,
    resume() {
      isEnabled = isPresent = true;
      globalThis.addEventListener?.('storage', onStorage);
      for (const key of batches.keys()) void claim(runOf(key));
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
    erase() {
      parachute.keys().forEach(parachute.take);
      attempt(() => indexedDB.deleteDatabase(name));
    },
    loaded: () => loaded,
  };
}

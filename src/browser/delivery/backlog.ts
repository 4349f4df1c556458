// Mirrors the queue into IndexedDB, in batches, and takes over the batches that other pages left behind.
import { promisifyRequest } from 'idb-keyval';
import type { Mirror } from '../../shared/delivery/delivery.js';
import type { Entry } from '../../shared/delivery/queue.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { newRecordId } from '../../shared/record/ids.js';
import { createClaims } from './claims.js';
import { createDatabase, type Batch } from './database.js';
import { createParachute } from './parachute.js';

export interface Backlog extends Mirror {
  /** Notes that an entry has joined the queue, and gives a new one its batch. */
  add(entry: Entry): void;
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

/** A page's batches form a run. A batch's key is its run's name, a space, and an id. */
const runOf = (key: string): string => key.split(' ')[0]!;

export function createBacklog(name: string, adopt: (lines: string[], key: string) => void): Backlog {
  /** The batches that this page is sending, by key. */
  const batches = new Map<string, Set<Entry>>();
  const claims = createClaims();
  /** The batches that have changed since they were last written. */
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

  const linesOf = (key: string): string[] => [...batches.get(key)!].map((entry) => entry.line);

  function save(): void {
    if (isEnabled && !isPresent) parachute.put([...unconfirmed].reverse(), linesOf);
    if (!isEnabled || !unsaved.size) return;
    const keys = [...unsaved];
    unsaved.clear();
    // A batch that is stored takes no more, so a record is seldom written twice.
    roomBytes = 0;
    database
      .use('readwrite', (store) => {
        for (const key of keys) {
          if (batches.has(key)) {
            if (isPresent) void claims.claim(runOf(key));
            store.put({ key, lines: linesOf(key) } satisfies Batch, key);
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

  function markUnsafe(key: string): void {
    unsaved.add(key);
    unconfirmed.add(key);
  }

  /** The batch is in IndexedDB, or has been delivered. */
  function markSafe(key: string): void {
    if (unconfirmed.delete(key)) parachute.take(key);
  }

  function endIfEmpty(run: string): void {
    for (const key of batches.keys()) if (key.startsWith(run)) return;
    if (run === ownRun) ownRun = '';
    claims.release(run);
  }

  function adoptBatch({ key, lines }: Batch): void {
    if (isNew(key)) adopt(lines, key);
  }

  async function takeOver(run: string): Promise<void> {
    await claims.claim(run);
    const stored = await database
      .use('readonly', (store) => promisifyRequest<Batch[]>(store.getAll(IDBKeyRange.bound(run, `${run}!`))))
      .catch(() => []);
    if (!claims.has(run)) return;
    stored.forEach(adoptBatch);
    for (const key of parachute.keys()) {
      if (runOf(key) !== run || unconfirmed.has(key)) continue;
      adoptBatch({ key, lines: parachute.take(key) });
      // Adopting may already have shed it, if the queue is full.
      if (batches.has(key)) markUnsafe(key);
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
      .then(takeOverAll)
      .then(onLoaded, () => takeOverAll([]));
  }

  /** The page before this one may still be leaving, in another process. */
  function onStorage({ key, newValue }: StorageEvent): void {
    if (newValue && key?.startsWith(name)) look();
  }

  function takeOverAll(storedKeys: IDBValidKey[]): Promise<unknown> {
    const keys = isPresent ? [...(storedKeys as string[]), ...parachute.keys()] : [];
    return Promise.all([...new Set(keys.filter(isNew).map(runOf))].map(takeOver));
  }

  function release(): void {
    if (batches.size) channel?.postMessage(0);
    // A lock or an open channel would get the page evicted from the back/forward cache.
    channel?.close();
    channel = undefined;
    globalThis.removeEventListener?.('storage', onStorage);
    claims.release();
    isPresent = false;
    ownRun = '';
    roomBytes = 0;
  }

  return {
    add(entry) {
      if (!entry.batch && (roomBytes -= entry.bytes) < 0) {
        markUnsafe((newestKey = `${(ownRun ||= newRecordId(entry.time))} ${newRecordId(entry.time)}`));
        roomBytes = BATCH_BYTES - entry.bytes;
      }
      const key = (entry.batch ??= newestKey);
      batches.set(key, (batches.get(key) ?? new Set<Entry>()).add(entry));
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
      for (const key of batches.keys()) void claims.claim(runOf(key));
      loaded ??= new Promise((resolve) => {
        const timer = setTimeout((onLoaded = () => resolve(clearTimeout(timer))), MAX_LOAD_MS);
      });
      look();
      database.open();
    },
    release,
    isReleased: () => !isPresent,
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

// Mirrors the queue into IndexedDB, in batches, and takes over the batches that other pages left behind.
import { promisifyRequest } from 'idb-keyval';
import type { Delivery } from '../../shared/delivery/delivery.js';
import type { Entry } from '../../shared/delivery/queue.js';
import { attempt } from '../../shared/diagnostics.js';
import { newRecordId } from '../../shared/ids.js';
import { createClaims } from './claims.js';
import { createDatabase, type Batch } from './database.js';
import { createParachute } from './parachute.js';

export interface Backlog {
  /** Notes that an entry has left the queue. */
  remove(entry: Entry): void;
  /** Starts writing what has changed, in this tick. */
  save(): void;
  /** Starts using storage, if need be, and looks for batches to take over. */
  resume(): void;
  /** Looks again if another tab has said that it is leaving batches behind. */
  hear(event: StorageEvent): void;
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

/** A page's batches form a run. A batch's key is its run's name, a space, and an id. */
const runOf = (key: string): string => key.split(' ')[0]!;

export function createBacklog(name: string, { queue, adopt }: Delivery): Backlog {
  /** The keys of batches that have changed since they were last written. */
  const unsaved = new Set<string>();
  /** The keys of batches that IndexedDB has never confirmed. */
  const unconfirmed = new Set<string>();
  const claims = createClaims();
  const parachute = createParachute(name);
  let ownRun = '';
  let isEnabled = false;
  let isPresent = false;
  let loaded: Promise<void> | undefined;
  let onLoaded: () => void;

  const database = createDatabase(name, () => {
    // The database may be a new one, in place of one that was deleted.
    for (const key of queuedBatches().keys()) unsaved.add(key);
    save();
    look();
  });

  /** The queue's batches by key. New entries form new batches, so a record is seldom written twice. */
  function queuedBatches(): Map<string, Batch> {
    const batches = new Map<string, Batch>();
    let batch: Batch | undefined;
    let roomBytes = 0;
    for (const entry of queue.entries()) {
      if (entry.batch) roomBytes = 0;
      else if ((roomBytes -= entry.bytes) >= 0) entry.batch = batch!.key;
      else {
        markUnsafe((entry.batch = `${(ownRun ||= newRecordId(entry.time))} ${newRecordId(entry.time)}`));
        roomBytes = BATCH_BYTES - entry.bytes;
      }
      // A batch's entries are neighbours in the queue.
      if (entry.batch !== batch?.key) batches.set(entry.batch, (batch = { key: entry.batch, lines: [] }));
      batch.lines.push(entry.line);
    }
    return batches;
  }

  function markUnsafe(key: string): void {
    unsaved.add(key);
    unconfirmed.add(key);
  }

  /** The batch is in IndexedDB, or has left the queue. */
  function markSafe(key: string): void {
    if (unconfirmed.delete(key)) parachute.remove(key);
  }

  function save(): void {
    if (!isEnabled) return;
    const batches = queuedBatches();
    const keys = [...unsaved];
    unsaved.clear();
    for (const key of keys) if (!batches.has(key)) markSafe(key);
    if (!isPresent) {
      for (const key of [...unconfirmed].slice(-MAX_PARACHUTED_BATCHES)) parachute.put(batches.get(key)!);
    }
    if (!keys.length) return;
    database
      .use('readwrite', (store) => {
        for (const key of keys) {
          if (batches.has(key)) {
            if (isPresent) void claims.claim(runOf(key));
            store.put(batches.get(key), key);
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

  function endIfEmpty(run: string): void {
    if (queue.entries().some((entry) => entry.batch?.startsWith(run))) return;
    if (run === ownRun) ownRun = '';
    claims.release(run);
  }

  /** Whether this page is neither sending the batch nor about to delete it. */
  const isStranger = (key: string): boolean =>
    !unsaved.has(key) && !queue.entries().some((entry) => entry.batch === key);

  async function takeOver(run: string): Promise<void> {
    await claims.claim(run);
    const stored = await database
      .use('readonly', (store) => promisifyRequest<Batch[]>(store.getAll(IDBKeyRange.bound(run, `${run}!`))))
      .catch(() => []);
    if (!claims.has(run)) return;
    const parachuted = parachute.keys().filter((key) => runOf(key) === run);
    for (const batch of [...stored, ...parachuted.map(parachute.get)]) {
      if (batch && isStranger(batch.key)) adopt(batch.lines, batch.key);
    }
    // They stay in localStorage until IndexedDB has them.
    parachuted.forEach(markUnsafe);
    save();
    endIfEmpty(run);
  }

  function takeOverAll(storedKeys: string[]): Promise<unknown> {
    const keys = isPresent ? [...storedKeys, ...parachute.keys()] : [];
    return Promise.all([...new Set(keys.filter(isStranger).map(runOf))].map(takeOver));
  }

  function look(): void {
    database
      .use('readonly', (store) => promisifyRequest(store.getAllKeys() as IDBRequest<string[]>))
      .then(takeOverAll)
      .then(onLoaded, () => takeOverAll([]));
  }

  function release(): void {
    if (isPresent && queue.bytes()) {
      // The other tabs get a `storage` event for this.
      parachute.put({ key: '', lines: ['leaving'] });
      parachute.remove('');
    }
    // A lock would get the page evicted from the back/forward cache.
    claims.release();
    isPresent = false;
    ownRun = '';
  }

  return {
    remove: ({ batch }) => batch && unsaved.add(batch),
    save,
    resume() {
      isEnabled = isPresent = true;
      for (const key of queuedBatches().keys()) void claims.claim(runOf(key));
      loaded ??= new Promise((resolve) => {
        const timer = setTimeout((onLoaded = () => resolve(clearTimeout(timer))), MAX_LOAD_MS);
      });
      look();
      database.open();
    },
    hear({ key, newValue }) {
      if (newValue && key?.startsWith(name)) setTimeout(look, HANDOVER_MS);
    },
    release,
    close() {
      release();
      database.close();
      isEnabled = false;
    },
    erase() {
      parachute.keys().forEach(parachute.remove);
      attempt(() => indexedDB.deleteDatabase(name));
    },
    loaded: () => loaded,
  };
}

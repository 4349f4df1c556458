// Groups the queue's entries into the batches in which they are stored.
import type { Entry } from '../../../shared/delivery/queue.js';
import { newRecordId } from '../../../shared/record/ids.js';

/** Entries that are stored together. */
export interface Batch {
  /** The name of the Web Lock that guards the batch, a space, and an id. Both rise with time. */
  key: string;
  /** Those that are still in the queue. A batch with none is waiting to be deleted. */
  entries: Entry[];
  /** A batch is confirmed while IndexedDB is known to have it as it is now. */
  status: 'unconfirmed' | 'confirmed';
}

/** The batches that this page is sending. */
export interface Batches {
  get(key: string): Batch | undefined;
  all(): Batch[];
  /** Puts an entry in the batch that it names. A new entry joins the open batch. */
  add(entry: Entry): void;
  /** Takes an entry out of its batch, and gives that batch. */
  remove(entry: Entry): Batch;
  markChanged(batch: Batch): void;
  /** Gives the batches that have changed since the last call. */
  takeChanged(): Batch[];
  forget(batch: Batch): void;
  /** Has later entries stored under a new lock, since other pages may take the present one. */
  changeLock(): void;
  /** Whether a batch is guarded by this lock. */
  needsLock(name: string): boolean;
}

/** A batch is written again when part of it leaves, which this keeps cheap. */
const MAX_BATCH_BYTES = 60_000;

/** The name of the Web Lock that guards the batch with this key. */
export const lockNameOf = (key: string): string => key.slice(0, key.indexOf(' '));

/** Whether all of a batch's entries have left the queue. */
export const isEmpty = (batch: Batch): boolean => batch.entries.length === 0;

/** Makes an empty set of batches. */
export function createBatches(): Batches {
  const batches = new Map<string, Batch>();
  const changed = new Set<Batch>();
  /** The batch that new entries join, with the bytes that it holds. */
  let open: { batch: Batch; bytes: number } | undefined;
  /** The lock that this page's new batches share, for as long as one of them is left. */
  let ownLockName: string | undefined;

  function create(key: string, status: Batch['status']): Batch {
    const batch: Batch = { key, entries: [], status };
    batches.set(key, batch);
    return batch;
  }

  function needsLock(name: string): boolean {
    for (const key of batches.keys()) if (key.startsWith(name)) return true;
    return false;
  }

  function batchForNew({ bytes, time }: Entry): Batch {
    if (!open || open.bytes + bytes > MAX_BATCH_BYTES) {
      if (!ownLockName || !needsLock(ownLockName)) ownLockName = newRecordId(time);
      open = { batch: create(`${ownLockName} ${newRecordId(time)}`, 'unconfirmed'), bytes: 0 };
      changed.add(open.batch);
    }
    open.bytes += bytes;
    return open.batch;
  }

  return {
    get: (key) => batches.get(key),
    all: () => [...batches.values()],
    add(entry) {
      const key = entry.batch;
      const batch = key ? (batches.get(key) ?? create(key, 'confirmed')) : batchForNew(entry);
      entry.batch = batch.key;
      batch.entries.push(entry);
    },
    remove(entry) {
      const batch = batches.get(entry.batch!)!;
      // Entries nearly always leave in order, and `shift` is much quicker than `splice`.
      if (batch.entries[0] === entry) batch.entries.shift();
      else batch.entries = batch.entries.filter((each) => each !== entry);
      batch.status = 'unconfirmed';
      changed.add(batch);
      // A batch that has begun to leave takes no more, so one that is empty stays so.
      if (batch === open?.batch) open = undefined;
      return batch;
    },
    markChanged: (batch) => void changed.add(batch),
    takeChanged() {
      const taken = [...changed];
      changed.clear();
      // A batch that is stored takes no more, so a record is seldom written twice.
      open = undefined;
      return taken;
    },
    forget: (batch) => void batches.delete(batch.key),
    changeLock() {
      ownLockName = undefined;
      open = undefined;
    },
    needsLock,
  };
}

// Finds the batches that other pages stored, and queues each of them once its lock is free.
import { lockNameOf, type Batches } from './batches.js';
import type { Database } from './database.js';
import type { LocalStorageFallback } from './local-storage.js';
import type { Locks } from './locks.js';

/** The parts of the backlog that a takeover works with. */
export interface TakeoverHost {
  batches: Batches;
  database: Database;
  fallback: LocalStorageFallback;
  locks: Locks;
  /** Whether the page is still there to send what it takes. */
  isActive(): boolean;
  /** Queues stored lines, as entries of the batch with this key. */
  adopt(lines: string[], key: string): void;
  /** Called when all that a lock guards has been queued. */
  onTaken(lockName: string): void;
}

/** Settles when all that is stored now has been taken over, and says whether IndexedDB could be read. */
export async function takeOverStored(host: TakeoverHost): Promise<boolean> {
  const fallbackKeys = host.fallback.keys();
  const databaseKeys = await (host.database.isOpen()
    ? host.database.keys().catch(() => undefined)
    : undefined);
  if (!host.isActive()) return false;
  const foreignKeys = [...(databaseKeys ?? []), ...fallbackKeys].filter((key) => !host.batches.get(key));
  const lockNames = new Set(foreignKeys.map(lockNameOf));
  await Promise.all([...lockNames].map((name) => takeOverLock(host, name)));
  return databaseKeys !== undefined;
}

async function takeOverLock(host: TakeoverHost, lockName: string): Promise<void> {
  const { batches, database, fallback, locks } = host;
  const isGuarded = (key: string): boolean => key.startsWith(lockName);
  const lock = await locks.acquire(lockName);

  // The lock's last holder may have stored more while this page waited, so the keys are listed again.
  const stored = await database
    .keys()
    .then((keys) => database.read(keys.filter(isGuarded)))
    .catch(() => []);
  // An earlier takeover may have shared the lock, and given it up on sending what it found.
  if (lock.aborted) return host.isActive() ? takeOverLock(host, lockName) : undefined;

  const copiedKeys = fallback.keys().filter(isGuarded);
  for (const { key, lines } of stored) {
    // A batch can only shrink, so a shorter copy in localStorage is the later one.
    const isOutdated = copiedKeys.includes(key) && (fallback.read(key) ?? lines).length < lines.length;
    if (!isOutdated && !batches.get(key)) host.adopt(lines, key);
  }
  for (const key of copiedKeys) takeFromFallback(host, key);
  host.onTaken(lockName);
}

function takeFromFallback({ batches, database, fallback, adopt }: TakeoverHost, key: string): void {
  const known = batches.get(key);
  if (known) {
    // The copy in localStorage is needed only until IndexedDB has the batch.
    if (known.status === 'confirmed') fallback.discard(key);
    return;
  }
  const lines = fallback.read(key);
  if (lines?.length === 0) {
    // If the deletion fails, as before the database is open, the next takeover tries again.
    database.write([], [key]).then(
      () => fallback.discard(key),
      () => {},
    );
    return;
  }
  fallback.discard(key);
  adopt(lines ?? [], key);
  const batch = batches.get(key);
  if (!batch) return;
  batch.status = 'unconfirmed';
  batches.markChanged(batch);
}

// Follows the records in order of receipt, a moment behind ingest, and keeps the groups' facts up to date.
// Those that an earlier version stored are simply the first that it reads.
import type { GroupStore } from '../stores/group-store.js';
import { inBackground } from '../scheduling/background.js';
import type { Release } from '../stores/records.js';
import type { MappedOrigins } from './fingerprints/mapped-origins.js';
import { forgetOldest } from './forgetting.js';
import { createJoining } from './joining.js';
import { Ledger } from './ledger.js';
import { track } from './sightings.js';

/** Records that arrive within this time of each other are read together. */
const GATHERING_MS = 500;
/** How often to look for records that another process has stored. */
const IDLE_MS = 5000;
const FORGETTING_INTERVAL_MS = 3_600_000;
/** A backlog that lasts longer than this is a migration, which nobody waits for. */
const LONGEST_WAIT_MS = 5000;

export interface Tracker {
  noteRecords(): void;
  /** The release's records are read again, since its new map may show that some groups are one. */
  noteMap(release: Release): void;
  /** Resolves once all that has been stored is tracked, unless tracking has failed or is far behind. */
  catchUp(): Promise<void>;
  stop(): Promise<void>;
}

export function startTracker(store: GroupStore, origins: MappedOrigins, onTracked: () => void): Tracker {
  const joining = createJoining(store, origins);
  const newlyMapped = new Map<string, Release>();
  let behindSince: number | undefined;
  let forgotAt = performance.now();

  async function reviewMappedReleases(): Promise<void> {
    for (const [key, release] of newlyMapped) {
      newlyMapped.delete(key);
      const ledger = new Ledger(store);
      for (const { fingerprint } of await store.totals(release))
        await joining.review(ledger, fingerprint, release);
      await ledger.save();
    }
  }

  const background = inBackground('update the error groups', async () => {
    const since = behindSince ?? performance.now();
    behindSince = undefined;
    const unread = await store.unread();
    if (unread) {
      await track(new Ledger(store), joining, unread);
      await unread.markRead();
      if (unread.sightings.length) onTracked();
    }
    if (unread?.hasMore) {
      behindSince = since;
      return 0;
    }
    await reviewMappedReleases();
    if (performance.now() - forgotAt > FORGETTING_INTERVAL_MS) {
      forgotAt = performance.now();
      await forgetOldest(store);
    }
    return IDLE_MS;
  });
  background.schedule(0);

  return {
    noteRecords: () => background.schedule(GATHERING_MS),
    noteMap(release) {
      newlyMapped.set(JSON.stringify(release), release);
      // A deploy registers many maps, one after another.
      background.schedule(IDLE_MS);
    },
    async catchUp() {
      do await background.run();
      while (behindSince !== undefined && performance.now() - behindSince < LONGEST_WAIT_MS);
    },
    async stop() {
      await background.stop();
      behindSince = undefined;
    },
  };
}

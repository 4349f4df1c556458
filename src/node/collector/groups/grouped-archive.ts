// To the users of the read routes a fingerprint stands for its whole group, in a filter and in an answer.
import type { Search, StoredRecord } from '../stores/records.js';
import type { Archive } from '../stores/store.js';
import { Ledger } from './ledger.js';
import type { Tracker } from './tracker.js';

export interface GroupedArchive extends Archive {
  /** Puts all of a group's fingerprints in place of the one that the filter names. */
  widen(filter: Search): Promise<Search>;
}

export function groupedArchive(archive: Archive, tracker: Tracker): GroupedArchive {
  /** A failure leaves each fingerprint to stand for itself, so that records can be found even then. */
  async function linksOf(fingerprints: string[]): Promise<Ledger> {
    const ledger = new Ledger(archive.groups, ['link']);
    return ledger.load(fingerprints).catch(() => ledger);
  }

  async function widen(filter: Search): Promise<Search> {
    const { fingerprint } = filter;
    if (fingerprint === undefined) return filter;
    await tracker.catchUp();
    const fingerprints = (await linksOf([fingerprint])).members(fingerprint);
    return fingerprints.length > 1 ? { ...filter, fingerprint: undefined, fingerprints } : filter;
  }

  async function named<Found extends StoredRecord>(records: Found[]): Promise<Found[]> {
    const ledger = await linksOf(records.flatMap(({ fingerprint }) => fingerprint ?? []));
    return records.map((each) => ({
      ...each,
      fingerprint: each.fingerprint && ledger.groupOf(each.fingerprint),
    }));
  }

  return {
    groups: archive.groups,
    sourceMaps: archive.sourceMaps,
    erase: archive.erase,
    upgradeProgress: archive.upgradeProgress,
    widen,
    search: async (filter, page) => named(await archive.search(await widen(filter), page)),
    counts: async (filter, steps) => archive.counts(await widen(filter), steps),
    facets: async (filter, top) => archive.facets(await widen(filter), top),
    async tail(filter, page) {
      const found = await archive.tail(await widen(filter), page);
      return found && { ...found, records: await named(found.records) };
    },
    // A group remembers its first time only if that record was tracked before it went.
    async prune(bounds) {
      await tracker.catchUp();
      return archive.prune(bounds);
    },
  };
}

interface RecentIds {
  has(id: string): boolean;
  /** Call it only once the records are kept: the resend of a batch that failed is no duplicate. */
  add(ids: Iterable<string>): void;
}

/** A resend mostly follows within minutes. Twice this many ids take about 15 MB. */
const IDS_PER_GENERATION = 100_000;

/** The latest ids that a store has kept, for one that cannot look them up. */
export function createRecentIds(): RecentIds {
  let newer = new Set<string>();
  let older = new Set<string>();
  return {
    has: (id) => newer.has(id) || older.has(id),
    add(ids) {
      for (const id of ids) newer.add(id);
      if (newer.size >= IDS_PER_GENERATION) [older, newer] = [newer, new Set()];
    },
  };
}

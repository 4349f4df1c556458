// Facts outlast their records, and anyone may post records, so the number of groups and releases is bounded.
import type { GroupStore } from '../stores/group-store.js';

const MOST_REMEMBERED = 100_000;

/** Forgets the groups that were last seen longest ago, and the releases that began longest ago. */
export async function forgetOldest(store: GroupStore, most = MOST_REMEMBERED): Promise<void> {
  for (const kind of ['last', 'release']) {
    const facts = await store.facts({ kinds: [kind] });
    // The version of either kind is a time, which for a release is negated.
    const oldest = facts.sort((a, b) => Math.abs(b.version) - Math.abs(a.version)).slice(most);
    if (oldest.length) await store.forget(oldest.map(({ subject }) => subject));
  }
}

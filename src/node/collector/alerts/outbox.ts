// Alerts wait among the groups' facts, so they outlast a restart, and any collector of the store can send them.
import type { Alert } from '../groups/ledger.js';
import type { Fact, GroupStore } from '../stores/group-store.js';

/** The versions of an alert's fact. One that is raised again after it was sent stays sent. */
export const DUE = 1;
const SENT = 2;

/** The version is the time when a collector of this store first ran with alerts, negated so that the earliest holds. */
const BEGINNING = { kind: 'alertsBegan', subject: '', detail: '', value: '' };
/** Older alerts are dropped, as when alerts have been switched off for a while. */
const OLDEST_MS = 7 * 86_400_000;

export interface DueAlert extends Alert {
  /** The same at every attempt, so that a receiver can drop a copy. */
  id: string;
  fingerprint: string;
  fact: Fact;
}

export interface Outbox {
  /** Regressions come first, and then the earliest. */
  due(): Promise<DueAlert[]>;
  markSent(alerts: DueAlert[]): Promise<void>;
}

export function createOutbox(store: GroupStore): Outbox {
  const startedAt = Date.now();
  let beganAt: number | undefined;

  async function findBeginning(): Promise<number> {
    await store.putFacts([{ ...BEGINNING, version: -startedAt }]);
    const [found] = await store.facts({ kinds: [BEGINNING.kind] });
    return found ? -found.version : startedAt;
  }

  async function markSent(alerts: DueAlert[]): Promise<void> {
    if (alerts.length)
      await store.putFacts(alerts.map(({ fact }) => ({ ...fact, version: SENT, value: '' })));
  }

  return {
    markSent,
    async due() {
      beganAt ??= await findBeginning();
      // What was stored before there were alerts raises none, and so neither does a migration.
      const cutoff = Math.max(beganAt, Date.now() - OLDEST_MS);
      const alerts = (await store.facts({ kinds: ['alert'], version: DUE })).map(toAlert);
      await markSent(alerts.filter(({ receivedAt }) => receivedAt < cutoff));
      return alerts
        .filter(({ receivedAt }) => receivedAt >= cutoff)
        .sort((a, b) => Number(a.event === 'new') - Number(b.event === 'new') || a.receivedAt - b.receivedAt);
    },
  };
}

const toAlert = (fact: Fact): DueAlert => ({
  ...(JSON.parse(fact.value) as Alert),
  id: `${fact.subject}-${fact.detail}`,
  fingerprint: fact.subject,
  fact,
});

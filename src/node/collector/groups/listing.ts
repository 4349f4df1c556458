// The list of groups, and the page of one.
import type {
  ErrorGroup,
  GroupResponse,
  GroupState,
  GroupStatus,
  TrendSteps,
} from '../../../shared/wire/read-api.js';
import { stepsOver } from '../search/histogram.js';
import { isoTime } from '../search/paging.js';
import type { GroupStore, Total } from '../stores/group-store.js';
import type { Search, Steps, StoredRecord } from '../stores/records.js';
import type { MappedOrigins } from './fingerprints/mapped-origins.js';
import { Ledger } from './ledger.js';
import { parsed, readSample } from './samples.js';
import { stateOf, statusOf } from './state.js';
import { splitsOf, whereaboutsOf } from './whereabouts.js';

/** Enough for a day by the hour, and for a month by the day. */
const MOST_STEPS = 32;

export const SORTS = ['count', 'lastSeen', 'firstSeen'] as const;

export interface Choice {
  sort: (typeof SORTS)[number];
  limit: number;
  statuses?: GroupStatus[];
}

/** A group whose latest record is still as the store gave it, since parsing a line would round long numbers. */
export type Described<Group> = Omit<Group, 'latest'> & { latest?: StoredRecord };

/** The totals of a whole group. Its `firstSeen` ignores the filter, if the ledger knows that time. */
interface GroupTotal extends Total {
  /** The time of the earliest record that meets the filter. */
  earliest: number;
  /** The group's fingerprints that have such a record. */
  members: string[];
}

export interface Listing {
  list(filter: Search, choice: Choice): Promise<{ groups: Described<ErrorGroup>[]; steps: TrendSteps }>;
  /** Undefined for a fingerprint that is not known. */
  one(fingerprint: string, filter: Search): Promise<Described<GroupResponse> | undefined>;
}

export function createListing(store: GroupStore, origins: MappedOrigins): Listing {
  async function describe(
    ledger: Ledger,
    totals: GroupTotal[],
    filter: Search,
    steps: Range,
  ): Promise<Described<ErrorGroup>[]> {
    if (!totals.length) return [];
    filter.signal?.throwIfAborted();
    const lists = totals.map(({ members }) => members);
    const ofThese = { ...filter, fingerprints: lists.flat() };
    const [users, points, latestOfEach] = await Promise.all([
      store.users(filter, lists),
      store.trends(ofThese, steps),
      store.latest(ofThese),
    ]);
    const trends = new Map(totals.map(({ fingerprint }) => [fingerprint, Array(steps.length).fill(0)]));
    const trendOf = new Map(
      totals.flatMap((total) => total.members.map((member) => [member, trends.get(total.fingerprint)!])),
    );
    for (const { fingerprint, step, count } of points)
      if (step >= 0 && step < steps.length) trendOf.get(fingerprint)![step] += count;
    latestOfEach.sort((a, b) => b.time - a.time || (a.id < b.id ? 1 : -1));

    const groups: Described<ErrorGroup>[] = [];
    for (const [index, total] of totals.entries()) {
      const { fingerprint, count, members } = total;
      const latest = latestOfEach.find((record) => members.includes(record.fingerprint!));
      // It may have been deleted in between.
      if (!latest) continue;
      const { record } = parsed(latest);
      groups.push({
        ...(stateOf(ledger, fingerprint) ?? untrackedState(total, record.appVersion)),
        count,
        users: users[index]!,
        trend: trends.get(fingerprint)!,
        where: await whereaboutsOf(record, origins),
        latest: { ...latest, fingerprint },
      });
    }
    return groups;
  }

  return {
    async list(filter, { sort, limit, statuses }) {
      const found = await store.totals(filter);
      filter.signal?.throwIfAborted();
      // Every group has a first time but few have a link or a status, so only these are read for all.
      const brief = new Ledger(
        store,
        sort === 'firstSeen' ? ['link', 'status', 'first'] : ['link', 'status'],
      );
      const totals = byGroup(await brief.load(found.map(({ fingerprint }) => fingerprint)), found);
      const chosen = totals
        .filter(({ fingerprint }) => !statuses || statuses.includes(statusOf(brief, fingerprint)))
        .sort((a, b) => b[sort] - a[sort] || (a.fingerprint < b.fingerprint ? -1 : 1))
        .slice(0, limit);
      const ledger = await new Ledger(store).load(chosen.map(({ fingerprint }) => fingerprint));
      const steps = rangeOf(filter, totals);
      return { groups: await describe(ledger, chosen, filter, steps), steps: shown(steps) };
    },

    async one(fingerprint, given) {
      const ledger = await new Ledger(store).load([fingerprint]);
      const filter = { ...given, fingerprints: ledger.members(fingerprint) };
      const totals = byGroup(ledger, await store.totals(filter));
      const steps = rangeOf(filter, totals);
      const [found] = await describe(ledger, totals, filter, steps);
      const state = found ?? stateOf(ledger, fingerprint);
      if (!state) return undefined;
      const nothing = { count: 0, users: 0, trend: Array(steps.length).fill(0), where: {} };
      return { ...nothing, ...state, steps: shown(steps), ...(await splitsOf(readSample(store, filter))) };
    },
  };
}

type Range = Steps & { length: number };

/** An open end of the range is the outermost record's time. */
function rangeOf({ from, to }: Search, totals: GroupTotal[]): Range {
  const earliest = totals.reduce((time, { earliest }) => Math.min(time, earliest), Infinity);
  const latest = totals.reduce((time, { lastSeen }) => Math.max(time, lastSeen), -Infinity);
  const end = to ?? (totals.length ? latest + 1 : Date.now());
  return stepsOver(from ?? Math.min(earliest, end), end, MOST_STEPS);
}

const shown = ({ start, stepMs }: Steps): TrendSteps => ({ start: isoTime(start), stepMs });

function byGroup(ledger: Ledger, totals: Total[]): GroupTotal[] {
  const groups = new Map<string, GroupTotal>();
  for (const total of totals) {
    const fingerprint = ledger.groupOf(total.fingerprint);
    const others = groups.get(fingerprint);
    const earliest = Math.min(total.firstSeen, others?.earliest ?? Infinity);
    groups.set(fingerprint, {
      fingerprint,
      members: [...(others?.members ?? []), total.fingerprint],
      count: total.count + (others?.count ?? 0),
      earliest,
      firstSeen: -(ledger.ofGroup('first', fingerprint)?.version ?? -earliest),
      lastSeen: Math.max(total.lastSeen, others?.lastSeen ?? -Infinity),
    });
  }
  return [...groups.values()];
}

/** Until a migration has reached a group, all that is known of it is what the filter shows. */
const untrackedState = ({ fingerprint, firstSeen, lastSeen }: GroupTotal, release: string): GroupState => ({
  fingerprint,
  status: 'open',
  isNew: false,
  firstSeen: isoTime(firstSeen),
  lastSeen: isoTime(lastSeen),
  firstRelease: release,
  lastRelease: release,
});

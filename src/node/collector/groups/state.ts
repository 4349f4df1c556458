// A group's status: how a person sets it, and when it regresses.
import type { GroupState, GroupStatus } from '../../../shared/wire/read-api.js';
import { isoTime } from '../search/paging.js';
import type { Ledger, Status } from './ledger.js';
import { isNewer, type DatedRelease } from './releases.js';

const NEW_FOR_MS = 7 * 86_400_000;
/** People resolve a group as they merge its fix, which then takes a while to reach the users. */
const TIME_TO_DEPLOY_MS = 3_600_000;

export const SETTABLE_STATUSES = ['open', 'resolved', 'muted'] as const;

export const statusOf = (ledger: Ledger, fingerprint: string): GroupStatus =>
  ledger.ofGroup('status', fingerprint)?.value.status ?? 'open';

/** Undefined for a fingerprint that has not been tracked. */
export function stateOf(ledger: Ledger, fingerprint: string): GroupState | undefined {
  const first = ledger.ofGroup('first', fingerprint);
  if (!first) return undefined;
  const last = ledger.ofGroup('last', fingerprint) ?? { ...first, version: -first.version };
  const { status = 'open', since } = ledger.ofGroup('status', fingerprint)?.value ?? {};
  return {
    fingerprint: ledger.groupOf(fingerprint),
    status,
    statusSince: since === undefined ? undefined : isoTime(since),
    isNew: status === 'open' && -first.version > Date.now() - NEW_FOR_MS,
    firstSeen: isoTime(-first.version),
    lastSeen: isoTime(last.version),
    firstRelease: first.value,
    lastRelease: last.value,
  };
}

export async function setStatus(ledger: Ledger, fingerprint: string, status: GroupStatus): Promise<void> {
  const earlier = ledger.ofGroup('status', fingerprint);
  const releases = ledger.members(fingerprint).flatMap((member) => ledger.get('newest', member)?.value ?? []);
  const seenIn = releases.reduce<(typeof releases)[number] | undefined>(
    (newest, release) => (newest && !isNewer(release, newest) ? newest : release),
    undefined,
  );
  const latest = seenIn && (await ledger.load([seenIn.app])).get('newest', seenIn.app)?.value;
  const since = Date.now();
  // A regression takes the version after that of the status that it ends, so this must be higher still.
  const version = Math.max(since, (earlier?.version ?? 0) + 2);
  ledger.put('status', ledger.groupOf(fingerprint), { version, value: { status, since, seenIn, latest } });
  await ledger.save();
}

/** Whether a resolved group has come back. `newest` is the app's newest release by now. */
export function isRegression(
  { since, seenIn, latest }: Status,
  occurrence: { release: DatedRelease; happenedAt: number },
  newest: DatedRelease,
): boolean {
  const { release, happenedAt } = occurrence;
  if (latest && isNewer(release, latest)) return true;
  // It waited in a queue.
  if (happenedAt <= since) return false;
  if (!seenIn || isNewer(release, seenIn)) return true;
  // An old tab runs a release that has been replaced.
  return !isNewer(newest, release) && happenedAt > since + TIME_TO_DEPLOY_MS;
}

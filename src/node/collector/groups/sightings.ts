// Turns the sightings in a stretch of records into facts: first and last times, releases, regressions and alerts.
// Doing so twice changes nothing.
import { DUE } from '../alerts/outbox.js';
import type { Sighting, Unread } from '../stores/group-store.js';
import type { Release } from '../stores/records.js';
import { digest } from './fingerprints/fingerprint.js';
import type { Joining } from './joining.js';
import type { Alert, Ledger } from './ledger.js';
import { isNewer, type DatedRelease } from './releases.js';
import { isRegression } from './state.js';

const LONGEST_VERSION = 200;
/** A record that is dated further ahead than this has a wrong clock, and must not be the last for good. */
const MOST_AHEAD_MS = 86_400_000;

const appKey = ({ appName }: Release): string => digest([appName]);
const releaseKey = ({ appName, appVersion }: Release): string => digest([appName, appVersion]);

export async function track(
  ledger: Ledger,
  joining: Joining,
  { sightings, releases }: Unread,
): Promise<void> {
  await ledger.load([
    ...sightings.map(({ fingerprint }) => fingerprint),
    ...[...releases, ...sightings].flatMap((release) => [appKey(release), releaseKey(release)]),
  ]);
  for (const release of releases) {
    ledger.put('release', releaseKey(release), { version: -release.began, value: true });
    noteRelease(ledger, appKey(release), release);
  }

  const unmet = sightings.filter(({ fingerprint }) => !ledger.get('first', fingerprint));
  for (const sighting of sightings) noteTimes(ledger, sighting);
  const ownFirsts = new Map(
    unmet.map(({ fingerprint }) => [fingerprint, ledger.get('first', fingerprint)!.version]),
  );
  await joining.meet(ledger, unmet);

  raiseNewGroups(ledger, unmet, ownFirsts);
  for (const sighting of sightings) checkRegression(ledger, sighting);
  await ledger.save();
}

function dated(ledger: Ledger, release: Release): DatedRelease {
  const earliest = ledger.get('release', releaseKey(release));
  return {
    appVersion: release.appVersion.slice(0, LONGEST_VERSION),
    began: earliest ? -earliest.version : Date.now(),
  };
}

function noteRelease(ledger: Ledger, subject: string, release: Release): void {
  const value = { ...dated(ledger, release), app: appKey(release) };
  const newest = ledger.get('newest', subject);
  if (!newest || isNewer(value, newest.value))
    ledger.put('newest', subject, { version: (newest?.version ?? 0) + 1, value });
}

function noteTimes(ledger: Ledger, sighting: Sighting): void {
  const { fingerprint, firstSeen, lastSeen, happenedAt } = sighting;
  const believed = (time: number): number => (time > Date.now() + MOST_AHEAD_MS ? happenedAt : time);
  const value = dated(ledger, sighting).appVersion;
  ledger.put('first', fingerprint, { version: -believed(firstSeen), value });
  ledger.put('last', fingerprint, { version: believed(lastSeen), value });
  noteRelease(ledger, fingerprint, sighting);
}

const isLive = (ledger: Ledger, { fingerprint, liveAt }: Sighting): boolean =>
  liveAt > (ledger.get('imported', fingerprint)?.version ?? 0);

function raise(ledger: Ledger, sighting: Sighting, event: Alert['event'], detail: string): void {
  const { fingerprint, liveAt, firstSeen, firstId } = sighting;
  const value = { event, receivedAt: liveAt, record: { time: firstSeen, id: firstId } };
  ledger.put('alert', ledger.groupOf(fingerprint), { version: DUE, value }, detail);
}

/** A group is new unless joining has given it a past: a fingerprint that was met before, or an earlier first time. */
function raiseNewGroups(ledger: Ledger, unmet: Sighting[], ownFirsts: Map<string, number>): void {
  const done = new Set<string>();
  // Each group is judged by its earliest sighting, which may be from an import or from before an upgrade.
  for (const sighting of unmet.toSorted((a, b) => a.liveAt - b.liveAt)) {
    const group = ledger.groupOf(sighting.fingerprint);
    if (done.has(group)) continue;
    done.add(group);
    const isNew = ledger
      .members(group)
      .every((member) => ledger.get('first', member)?.version === ownFirsts.get(member));
    if (isNew && isLive(ledger, sighting)) raise(ledger, sighting, 'new', 'new');
  }
}

function checkRegression(ledger: Ledger, sighting: Sighting): void {
  const { fingerprint, happenedAt } = sighting;
  const resolved = ledger.ofGroup('status', fingerprint);
  if (resolved?.value.status !== 'resolved') return;
  const release = dated(ledger, sighting);
  const newest = ledger.get('newest', appKey(sighting))?.value ?? release;
  if (!isRegression(resolved.value, { release, happenedAt }, newest)) return;

  const version = resolved.version + 1;
  ledger.put('status', ledger.groupOf(fingerprint), {
    version,
    value: { status: 'regressed', since: Date.now() },
  });
  if (isLive(ledger, sighting)) raise(ledger, sighting, 'regressed', `regressed-${version}`);
}

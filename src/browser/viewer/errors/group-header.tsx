/** @jsxImportSource preact */
// A group's name, what can be done with it, and the figures that hold for it.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { GroupResponse, GroupState, GroupStatus } from '../../../shared/wire/read-api.js';
import { Link } from '../address/link.js';
import { filtersIn, type Place } from '../address/place.js';
import { setGroupStatus, toFailure, type Failure } from '../collector/api.js';
import { showAge, showFullTime } from '../parts/format.js';
import { Facts, STATUS_NAMES, StatusBadge } from './labels.js';
import { wordingOf } from './wording.js';

interface GroupHeaderProps {
  group: GroupResponse;
  place: Place;
  onChange: () => void;
}

const MEANINGS: Record<GroupStatus, string> = {
  open: '',
  resolved: 'It is marked as regressed if it comes back in a newer release, or in the newest after an hour.',
  muted: 'It is still counted, but stays out of the unresolved errors and raises no alert.',
  regressed: 'It had been resolved, and has come back.',
};

function explain({ status, message }: Failure): string {
  if (status === 403)
    return 'This token can only read. To resolve or mute, sign out and enter the collector’s --token.';
  return `The status was not changed: ${message}.`;
}

export function GroupHeader({ group, place, onChange }: GroupHeaderProps): VNode {
  const { fingerprint, status, statusSince, latest, where } = group;
  const [failure, setFailure] = useState<Failure>();
  const wording = latest && wordingOf(latest.record, where);

  /** One button both sets and clears a status, so that it keeps the focus. */
  function toggle(target: GroupStatus): void {
    setFailure(undefined);
    setGroupStatus(fingerprint, status === target ? 'open' : target).then(onChange, (error) =>
      setFailure(toFailure(error)),
    );
  }

  return (
    <header class="group-header card">
      <h2>
        <StatusBadge group={group} /> <bdi>{wording?.title ?? `Error group ${fingerprint}`}</bdi>
      </h2>
      {wording && <Facts facts={wording.facts} />}
      <p class="toolbar">
        <button class={status === 'resolved' ? undefined : 'primary'} onClick={() => toggle('resolved')}>
          {status === 'resolved' ? 'Reopen' : 'Resolve'}
        </button>
        <button onClick={() => toggle('muted')}>{status === 'muted' ? 'Unmute' : 'Mute'}</button>
        {latest && (
          <>
            <Link
              class="button"
              to={{ view: 'timeline', correlationId: latest.record.correlationId, record: latest.id }}
            >
              Latest timeline
            </Link>
            <Link class="button" to={{ ...filtersIn(place), fingerprint }}>
              All occurrences
            </Link>
          </>
        )}
        <span class="muted" role="status">
          {statusSince &&
            MEANINGS[status] &&
            `${STATUS_NAMES[status]} ${showAge(statusSince)}. ${MEANINGS[status]}`}
        </span>
      </p>
      {failure && (
        <p class="banner error" role="alert">
          {explain(failure)}
        </p>
      )}
      <Lifetime group={group} />
    </header>
  );
}

const Lifetime = ({ group }: { group: GroupState }): VNode => (
  <p class="lifetime">
    <Sighting label="First seen" time={group.firstSeen} release={group.firstRelease} />{' '}
    <Sighting label="Last seen" time={group.lastSeen} release={group.lastRelease} />
  </p>
);

const Sighting = ({ label, time, release }: Record<'label' | 'time' | 'release', string>): VNode => (
  <span class="muted">
    {label}{' '}
    <time class="fact" dateTime={time} title={showFullTime(Date.parse(time))}>
      {showAge(time)}
    </time>{' '}
    in release <bdi class="fact">{release}</bdi>
  </span>
);

/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { ErrorGroup } from '../../../shared/wire/read-api.js';
import { Link } from '../address/link.js';
import type { Place } from '../address/place.js';
import { showAge, showCount } from '../parts/format.js';
import { Facts, StatusBadge } from './labels.js';
import type { Wording } from './wording.js';

/** Each cell of a row names itself to a screen reader, so these are only for the eye. */
export const GroupHeadings = (): VNode => (
  <div class="headings muted" aria-hidden="true">
    <span>Error</span>
    <span>Trend</span>
    <span>Times</span>
    <span>Users</span>
    <span>Last seen</span>
  </div>
);

/** On the way back from a group's page, its row takes the focus, which also scrolls to it. */
let lastOpened: string | undefined;

export function GroupRow({
  group,
  wording,
  place,
}: {
  group: ErrorGroup;
  wording: Wording;
  place: Place;
}): VNode {
  const { fingerprint, count, users, firstSeen, lastSeen, trend, latest } = group;
  const item = useRef<HTMLLIElement>(null);
  useLayoutEffect(() => {
    if (fingerprint !== lastOpened) return;
    lastOpened = undefined;
    if (document.activeElement === document.body) item.current!.querySelector('a')!.focus();
  }, []);
  return (
    <li
      ref={item}
      onClickCapture={() => {
        lastOpened = fingerprint;
      }}
    >
      <Link class="row" to={{ ...place, group: fingerprint, record: '' }}>
        <span class="about">
          <span class="title">
            <StatusBadge group={group} /> <bdi>{wording.title}</bdi>
          </span>{' '}
          <Facts facts={wording.facts} />
        </span>
        <Trend counts={trend} severity={latest.record.severity} />
        <Tally count={count} noun="time" /> <Tally count={users} noun="user" />{' '}
        <span class="seen">
          {showAge(lastSeen)} <small class="muted">first {showAge(firstSeen)}</small>
        </span>
      </Link>
    </li>
  );
}

const Tally = ({ count, noun }: { count: number; noun: string }): VNode => (
  <span class="tally">
    {showCount(count)} <small class="noun muted">{count === 1 ? noun : `${noun}s`}</small>
  </span>
);

const TREND_HEIGHT = 28;
const LEAST_BAR_HEIGHT = 2;

/** One path for all the bars, since a list may have a thousand trends. */
function Trend({ counts, severity }: { counts: number[]; severity: string }): VNode {
  const highest = Math.max(...counts);
  const bar = (count: number, step: number): string =>
    count
      ? `M${step + 0.5} ${TREND_HEIGHT}v-${Math.max(LEAST_BAR_HEIGHT, (TREND_HEIGHT * count) / highest)}`
      : '';
  return (
    <svg
      class={`trend ${severity}`}
      viewBox={`0 0 ${counts.length} ${TREND_HEIGHT}`}
      preserveAspectRatio="none"
      aria-hidden="true"
    >
      <path d={counts.map(bar).join('')} />
    </svg>
  );
}

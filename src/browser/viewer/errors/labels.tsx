/** @jsxImportSource preact */
// What a group's row and its page both show.
import type { VNode } from 'preact';
import type { GroupState } from '../../../shared/wire/read-api.js';
import type { Wording } from './wording.js';

export const STATUS_NAMES = { open: 'Open', regressed: 'Regressed', resolved: 'Resolved', muted: 'Muted' };

/** Most groups are open and not new, and they have no badge. */
export function StatusBadge({ group: { status, isNew } }: { group: GroupState }): VNode | null {
  if (isNew) return <span class="badge is-new">New</span>;
  return status === 'open' ? null : <span class={`badge is-${status}`}>{STATUS_NAMES[status]}</span>;
}

export const Facts = ({ facts }: Pick<Wording, 'facts'>): VNode => (
  <span class="facts">
    {facts.map(([label, text]) => (
      <span class="muted">
        {label} <bdi class={label ? 'fact' : undefined}>{text}</bdi>{' '}
      </span>
    ))}
  </span>
);

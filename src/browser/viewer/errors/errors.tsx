/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { Place } from '../address/place.js';
import { GroupPage } from './group-page.js';
import { Groups } from './groups.js';

/** Alerts link to `?view=errors&group=FINGERPRINT`, so that address must keep its meaning. */
export function Errors({ place }: { place: Place }): VNode {
  const { group } = place;
  return group ? <GroupPage fingerprint={group} place={place} /> : <Groups place={place} />;
}

/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { GroupResponse } from '../../../shared/wire/read-api.js';
import type { Place } from '../address/place.js';
import { counted } from '../parts/format.js';
import { Shares } from '../parts/shares.js';

/** The collector works out the browser, the system and the page, so no search can name them. */
const TRAITS = [
  { name: 'release', title: 'Release', of: { field: 'appVersion', isFilter: true } },
  { name: 'browser', title: 'Browser' },
  { name: 'system', title: 'System' },
  { name: 'page', title: 'Page' },
  { name: 'element', title: 'Clicked element', of: { field: 'context.element' } },
] as const;

/** The collector looks at no more records than this. */
const LARGEST_SAMPLE = 2000;

export function Splits({ group: { splits, sampled }, place }: { group: GroupResponse; place: Place }): VNode {
  const percent = (count: number): string =>
    count * 100 < sampled ? '<1%' : `${Math.round((100 * count) / sampled)}%`;
  return (
    <div class="splits">
      {TRAITS.map(({ name, title, ...trait }) => (
        <section class="card" aria-label={title}>
          <h3 class="caption">{title}</h3>
          {splits[name].length ? (
            <Shares values={splits[name]} total={sampled} place={place} figure={percent} {...trait} />
          ) : (
            <p class="muted">Not recorded</p>
          )}
        </section>
      ))}
      {sampled >= LARGEST_SAMPLE && (
        <p class="muted">The shares are of an even sample of {counted(sampled, 'record')}.</p>
      )}
    </div>
  );
}

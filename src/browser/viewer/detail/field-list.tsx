/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { Fields } from '../../../shared/record/record.js';
import type { Place } from '../address/place.js';
import { ExcludeLink, ValueLink } from '../address/value-links.js';
import { leavesOf, type Leaf } from '../parts/fields.js';

/** Visible ASCII only, so that a link cannot be made to read as another. */
const WEB_ADDRESS = /^https?:\/\/[!-~]+$/;
const MOST_VALUES = 200;

interface FieldListProps {
  title?: string;
  fields: Fields;
  /** How a query names the place of these fields, such as `context`. */
  prefix?: string;
  place: Place;
}

export function FieldList({ title, fields, prefix, place }: FieldListProps): VNode | null {
  const leaves = leavesOf(fields, MOST_VALUES + 1, prefix);
  if (!leaves.length) return null;
  return (
    <>
      {title && <h3>{title}</h3>}
      <dl>
        {leaves.slice(0, MOST_VALUES).map((leaf) => (
          <>
            <dt>{leaf.label}</dt>
            <dd>{leaf.isEmpty ? leaf.value : <Value leaf={leaf} place={place} />}</dd>
          </>
        ))}
      </dl>
      {leaves.length > MOST_VALUES && <p class="muted">The other values are in the record’s JSON.</p>}
    </>
  );
}

const Value = ({ leaf, place }: { leaf: Leaf; place: Place }): VNode => (
  <>
    <ValueLink place={place} of={leaf} />
    {WEB_ADDRESS.test(leaf.value) && (
      <a class="outward" href={leaf.value} target="_blank" rel="noreferrer" aria-label={`Open ${leaf.value}`}>
        ↗
      </a>
    )}
    <ExcludeLink place={place} of={leaf} />
  </>
);

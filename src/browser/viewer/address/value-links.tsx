/** @jsxImportSource preact */
// Values that narrow the search when they are clicked.
import type { ComponentChildren, VNode } from 'preact';
import { fieldTerm } from '../../../shared/wire/query.js';
import { hasModifier, Link } from './link.js';
import { withoutValue, withValue, type FieldValue } from './narrow.js';
import { go, type Place } from './place.js';

interface ValueProps {
  place: Place;
  of: FieldValue;
  children?: ComponentChildren;
}

export const ValueLink = ({ place, of, children }: ValueProps): VNode => (
  <Link class="value" to={withValue(place, of)} title={`Filter by ${fieldTerm(of.field, of.value)}`}>
    {children ?? <bdi>{of.value || '""'}</bdi>}
  </Link>
);

export function ExcludeLink({ place, of }: ValueProps): VNode {
  const label = `Exclude ${fieldTerm(of.field, of.value)}`;
  return (
    <Link class="exclude" to={withoutValue(place, of)} title={label} aria-label={label}>
      −
    </Link>
  );
}

/** A row is itself a link, so this is only a shortcut for the mouse. The keyboard has the open record's links. */
export function ValueInRow({ place, of, children }: ValueProps): VNode {
  function narrow(event: MouseEvent): void {
    if (hasModifier(event)) return;
    event.preventDefault();
    event.stopPropagation();
    go(withValue(place, of));
  }
  return (
    <bdi class="value" title={`Filter by ${fieldTerm(of.field, of.value)}`} onClick={narrow}>
      {children ?? of.value}
    </bdi>
  );
}

/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { LogRecord } from '../../../shared/record/record.js';
import { fieldTerm } from '../../../shared/wire/query.js';
import { Link } from '../address/link.js';
import type { Place } from '../address/place.js';
import { ValueInRow } from '../address/value-links.js';
import { dataOf, leavesOf } from './fields.js';
import { interactionOf, outcomeOf, titleOf } from './record-text.js';

/** A line of a list, which opens its record. */
export function RecordRow({
  id,
  place,
  children,
}: {
  id: string;
  place: Place;
  children: ComponentChildren;
}): VNode {
  const item = useRef<HTMLLIElement>(null);
  const isOpen = id === place.record;
  useLayoutEffect(() => {
    if (isOpen) item.current!.scrollIntoView({ block: 'nearest' });
  }, [isOpen]);
  return (
    <li ref={item}>
      <Link class="row" to={{ ...place, record: id }} aria-current={isOpen ? 'true' : undefined}>
        {children}
      </Link>
    </li>
  );
}

export const SeverityBadge = ({ record }: { record: LogRecord }): VNode => (
  <span class={`badge ${record.severity}`}>{record.severity}</span>
);

const MOST_TERMS = 8;

/** The data is written as a query would name it, so whatever a row shows can be typed into the search box. */
export function RecordSummary({ record, place }: { record: LogRecord; place: Place }): VNode {
  const outcome = outcomeOf(record);
  const leaves = outcome ? [] : leavesOf(dataOf(record), MOST_TERMS).filter(({ isEmpty }) => !isEmpty);
  return (
    <span class="gist">
      <bdi>{titleOf(record)}</bdi>{' '}
      <span class="muted">
        {leaves.map((leaf) => (
          <>
            <ValueInRow place={place} of={leaf}>
              {fieldTerm(leaf.field, leaf.value)}
            </ValueInRow>{' '}
          </>
        ))}
        {!leaves.length && <bdi>{outcome || interactionOf(record)}</bdi>}
      </span>
    </span>
  );
}

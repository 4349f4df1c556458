/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { LogRecord } from '../../../shared/record/record.js';
import { summaryOf, titleOf } from './format.js';
import { Link } from '../address/link.js';
import type { Place } from '../address/place.js';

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

export const RecordSummary = ({ record }: { record: LogRecord }): VNode => (
  <span class="gist">
    <bdi>{titleOf(record)}</bdi> <bdi class="muted">{summaryOf(record)}</bdi>
  </span>
);

/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { Split } from '../../../shared/wire/read-api.js';
import type { FieldValue } from '../address/narrow.js';
import type { Place } from '../address/place.js';
import { ExcludeLink, ValueLink } from '../address/value-links.js';

interface SharesProps {
  values: Split;
  total: number;
  place: Place;
  /** The field that has these values, if a search can name it. */
  of?: Omit<FieldValue, 'value'>;
  /** What to write at the end of a line. */
  figure: (count: number) => string;
  /** What a value means, if it does not say so itself. */
  explain?: (value: string) => string | undefined;
}

/** Values, each over a bar that shows its share of the total. */
export const Shares = ({ values, total, place, of, figure, explain }: SharesProps): VNode => (
  <ol class="shares">
    {values.map(({ value, count }) => {
      const meaning = explain?.(value);
      const name = (
        <>
          <bdi>{meaning ?? (value || '""')}</bdi> {meaning && <bdi class="muted">{value}</bdi>}
        </>
      );
      return (
        <li key={value} style={{ '--share': `${(100 * count) / total}%` }}>
          {of ? (
            <ValueLink place={place} of={{ ...of, value }}>
              {name}
            </ValueLink>
          ) : (
            <span title={value}>{name}</span>
          )}
          <span class="figure muted">{figure(count)}</span>
          {of && <ExcludeLink place={place} of={{ ...of, value }} />}
        </li>
      );
    })}
  </ol>
);

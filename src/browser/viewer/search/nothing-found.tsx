/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { Link } from '../address/link.js';
import { ALL_TIME, queryOf, searchOf, withFilters, type Place } from '../address/place.js';
import { useLoad } from '../collector/use-load.js';
import { showAge } from '../parts/format.js';
import { Loaded, Notice } from '../parts/notices.js';

interface NothingFoundProps {
  place: Place;
  /** Gives the time of the latest match of a search, if it has any. */
  findLatest: (search: Place, signal: AbortSignal) => Promise<string | undefined>;
  /** A link that lifts a restriction of the view's own. */
  wayOut?: VNode;
  /** Shown if neither the range nor a filter is to blame. */
  children: VNode;
}

/** Looks outside the range before it says that nothing matches. */
export function NothingFound({ place, findLatest, wayOut, children }: NothingFoundProps): VNode {
  const overAllTime = withFilters(place, { from: ALL_TIME, to: '' });
  const search = searchOf(overAllTime);
  const hasRange = place.from !== ALL_TIME || place.to;
  const elsewhere = useLoad(queryOf(overAllTime), async (signal) => ({
    time: hasRange ? await findLatest(search, signal) : undefined,
  }));

  return (
    <Loaded from={elsewhere}>
      {({ time }) =>
        time ? (
          <Notice title="Nothing matches in this time range">
            <p>The latest match: {showAge(time)}.</p>
            <Link class="button primary" to={overAllTime}>
              Search all time
            </Link>
            {wayOut}
          </Notice>
        ) : Object.keys(search).length ? (
          <Notice title="Nothing matches these filters">
            <p>
              No time range has a match.{' '}
              {place.q && 'A search finds whole words and values; end one with * to find its start.'}
            </p>
            <Link class="button" to={{ view: place.view }}>
              Clear the filters
            </Link>
            {wayOut}
          </Notice>
        ) : (
          children
        )
      }
    </Loaded>
  );
}

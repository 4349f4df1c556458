/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { epochMs } from '../../../shared/wire/time.js';
import { read } from '../collector/api.js';
import { showClock, showDay } from '../parts/format.js';
import { useLoad } from '../collector/use-load.js';
import { Link } from '../address/link.js';
import { Loaded, NothingFound, Notice } from '../parts/notices.js';
import { filterOf, go, queryOf, type Place } from '../address/place.js';
import { RecordSummary, RecordRow, SeverityBadge } from '../parts/record-row.js';
import { Filters } from '../search/filters.js';
import { Histogram } from '../parts/histogram.js';
import { KEPT_RECORDS, useLiveTail } from './live-tail.js';

/** Counting reads the whole range, so a live view does it seldom. */
const RECOUNT_MS = 10_000;

export function Records({ place }: { place: Place }): VNode {
  const { cursor, live } = place;
  const filter = filterOf(place);
  const page = useLoad(queryOf({ ...filter, cursor, live }), (signal) =>
    read('records', { ...filter, cursor }, signal),
  );
  const counts = useLoad(queryOf({ ...filter, live }), (signal) =>
    read('counts', { ...filter, buckets: '90' }, signal),
  );
  // The list is read again once the tail has its place, so that no record falls between the two.
  const tail = useLiveTail(live ? filter : undefined, page.reload);
  useEffect(() => {
    const timer = live ? setInterval(counts.reload, RECOUNT_MS) : undefined;
    return () => clearInterval(timer);
  }, [live]);

  function reload(): void {
    page.reload();
    counts.reload();
  }

  return (
    <>
      <Filters place={place}>
        <button onClick={reload}>Refresh</button>
        <button
          class="live"
          aria-pressed={!!live}
          onClick={() => go({ ...place, cursor: '', to: '', live: live ? '' : '1' })}
        >
          Live
        </button>
      </Filters>
      {tail.isBroken && !page.failure && (
        <p class="banner warn" role="status">
          The live tail has lost the collector. Reconnecting…
        </p>
      )}
      {!page.failure && !counts.failure && <Histogram counts={counts.value} place={place} />}
      <Loaded from={{ ...page, reload }}>
        {({ records, next }) => {
          const shown = new Map(
            [...tail.records, ...records].slice(0, KEPT_RECORDS).map(({ id, record }) => [id, record]),
          );
          if (!shown.size)
            return (
              <NothingFound place={place}>
                <NoRecordsYet />
              </NothingFound>
            );
          return (
            <>
              <ol class="records card" aria-label="Records">
                {[...shown].map(([id, record]) => (
                  <RecordRow key={id} id={id} place={place}>
                    <time class="muted">
                      {showDay(epochMs(record.time))} {showClock(epochMs(record.time))}
                    </time>
                    <SeverityBadge record={record} />
                    <RecordSummary record={record} />
                    <bdi class="origin muted">{record.appName}</bdi>
                    <code class="origin muted">{record.code}</code>
                  </RecordRow>
                ))}
              </ol>
              <div class="paging">
                {cursor && (
                  <Link class="button" to={filter}>
                    Newest
                  </Link>
                )}
                {next && !live && (
                  <Link class="button" to={{ ...filter, cursor: next }}>
                    Older
                  </Link>
                )}
              </div>
            </>
          );
        }}
      </Loaded>
    </>
  );
}

const NoRecordsYet = (): VNode => (
  <Notice title="No records yet">
    <p>Give your logger this option, and turn on Live to watch them arrive.</p>
    <code>collector: '{new URL('emlog', location.href).href}'</code>
  </Notice>
);

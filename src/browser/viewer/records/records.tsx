/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { SEVERITIES } from '../../../shared/record/record.js';
import type { CatalogEntry, CountsResponse } from '../../../shared/wire/read-api.js';
import { Link } from '../address/link.js';
import { go, queryOf, searchOf, withFilters, type Place } from '../address/place.js';
import { read } from '../collector/api.js';
import { useLoad } from '../collector/use-load.js';
import { ExportMenu } from '../export/export-menu.js';
import { counted } from '../parts/format.js';
import { Histogram, type Bar } from '../parts/histogram.js';
import { Loaded, Notice } from '../parts/notices.js';
import { Filters } from '../search/filters.js';
import { NothingFound } from '../search/nothing-found.js';
import { KEPT_RECORDS, useLiveTail } from './live-tail.js';
import { RecordList } from './record-list.js';
import { TopValues } from './top-values.js';

/** Counting reads the whole range, so a live view does it seldom. */
const RECOUNT_MS = 10_000;

const findLatest = async (search: Place, signal: AbortSignal): Promise<string | undefined> =>
  (await read('records', { ...search, limit: '1' }, signal)).records[0]?.record.time;

export function Records({ place, types }: { place: Place; types: CatalogEntry[] }): VNode {
  const { cursor, live } = place;
  const search = searchOf(place);
  const [refreshes, setRefreshes] = useState(0);
  const page = useLoad(queryOf({ ...search, cursor, live }), (signal) =>
    read('records', { ...search, cursor }, signal),
  );
  const counts = useLoad(queryOf({ ...search, live }), (signal) =>
    read('counts', { ...search, buckets: '100' }, signal),
  );
  // The list is read again once the tail has its place, so that no record falls between the two.
  const tail = useLiveTail(live ? search : undefined, page.reload);
  useEffect(() => {
    const timer = live ? setInterval(counts.reload, RECOUNT_MS) : undefined;
    return () => clearInterval(timer);
  }, [live]);
  const listed = (page.value ?? page.outdated)?.records.map(({ record }) => record) ?? [];

  /** A code's message is the catalog's, or else that of the records on show, if they all have the same. */
  function messageOf(code: string): string | undefined {
    const [message, other] = new Set(
      listed.filter((record) => record.code === code).map(({ message }) => message),
    );
    return types.find((type) => type.code === code)?.message ?? (other ? undefined : message);
  }

  function reload(): void {
    page.reload();
    counts.reload();
    setRefreshes(refreshes + 1);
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
        <ExportMenu search={search} />
      </Filters>
      {tail.isBroken && !page.failure && (
        <p class="banner warn" role="status">
          The live tail has lost the collector. Reconnecting…
        </p>
      )}
      {!page.failure && !counts.failure && <Counts counts={counts.value} place={place} />}
      <div class="beside">
        {listed.length > 0 && <TopValues place={place} round={refreshes} messageOf={messageOf} />}
        <div class="list">
          <Loaded from={{ ...page, reload }}>
            {({ records, next }) => {
              const latest = [...tail.records, ...records].slice(0, KEPT_RECORDS);
              const shown = new Map(latest.map((received) => [received.id, received]));
              return shown.size ? (
                <>
                  <RecordList records={[...shown.values()]} place={place} />
                  <Paging place={place} next={live ? null : next} />
                </>
              ) : (
                <NothingFound key={refreshes} place={place} findLatest={findLatest}>
                  <NoRecordsYet />
                </NothingFound>
              );
            }}
          </Loaded>
        </div>
      </div>
    </>
  );
}

const describe = ({ total, parts }: Bar): string =>
  `${counted(total, 'record')}, ${counted(parts.error!, 'error')}`;

const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);

function Counts({ counts, place }: { counts?: CountsResponse; place: Place }): VNode | null {
  if (!counts)
    return (
      <div class="histogram card">
        <p class="loading">Counting…</p>
      </div>
    );
  const bars = counts.buckets.map(({ time, ...parts }) => ({
    start: Date.parse(time),
    total: sum(SEVERITIES.map((severity) => parts[severity])),
    parts,
  }));
  const total = sum(bars.map(({ total }) => total));
  if (!total) return null;
  return (
    <Histogram bars={bars} stepMs={counts.stepMs} place={place} describe={describe}>
      <strong>{counted(total, 'record')}</strong>
      <span class="muted">{counted(sum(bars.map(({ parts }) => parts.error)), 'error')}</span>
    </Histogram>
  );
}

const Paging = ({ place, next }: { place: Place; next: string | null }): VNode => (
  <div class="paging">
    {place.cursor && (
      <Link class="button" to={withFilters(place, { live: '' })}>
        Newest
      </Link>
    )}
    {next && (
      <Link class="button" to={withFilters(place, { cursor: next })}>
        Older
      </Link>
    )}
  </div>
);

const NoRecordsYet = (): VNode => (
  <Notice title="No records yet">
    <p>Give your logger this option, and turn on Live to watch them arrive.</p>
    <code>collector: '{new URL('emlog', location.href).href}'</code>
  </Notice>
);

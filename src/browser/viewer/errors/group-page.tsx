/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { GroupResponse } from '../../../shared/wire/read-api.js';
import { Link } from '../address/link.js';
import { queryOf, searchOf, withFilters, type Place } from '../address/place.js';
import { readGroup } from '../collector/api.js';
import { useLoad } from '../collector/use-load.js';
import { counted } from '../parts/format.js';
import { Histogram } from '../parts/histogram.js';
import { Loaded, Notice } from '../parts/notices.js';
import { Filters } from '../search/filters.js';
import { NothingFound } from '../search/nothing-found.js';
import { GroupHeader } from './group-header.js';
import { STATUS_NAMES } from './labels.js';
import { Occurrences } from './occurrences.js';
import { Splits } from './splits.js';

export function GroupPage({ fingerprint, place }: { fingerprint: string; place: Place }): VNode {
  const search = searchOf(place);
  const answer = useLoad(queryOf({ ...search, fingerprint }), (signal) =>
    readGroup(fingerprint, search, signal),
  );
  // The header stays while another filter loads.
  const lastKnown = answer.value ?? answer.outdated;
  const top = useRef<HTMLParagraphElement>(null);
  // The row that had the focus is gone, so the top of the page takes it.
  useLayoutEffect(() => top.current!.focus(), []);

  const findLatest = async (search: Place, signal: AbortSignal): Promise<string | undefined> =>
    (await readGroup(fingerprint, search, signal)).latest?.record.time;

  return (
    <>
      <p class="way-back" tabIndex={-1} ref={top}>
        <Link to={withFilters(place, { group: '' })}>All errors</Link>
      </p>
      {answer.failure?.status === 404 ? (
        <Notice title="There is no such error group" role="alert">
          <p>The link may be for another collector.</p>
        </Notice>
      ) : (
        <>
          {lastKnown && <GroupHeader group={lastKnown} place={place} onChange={answer.reload} />}
          <Filters place={place} choice={<></>}>
            <button onClick={answer.reload}>Refresh</button>
          </Filters>
          <Loaded from={answer}>
            {(group) =>
              group.latest ? (
                <>
                  <GroupHistogram group={group} place={place} />
                  <Splits group={group} place={place} />
                  <Occurrences latest={group.latest} fingerprint={group.fingerprint} place={place} />
                </>
              ) : (
                <NothingFound place={place} findLatest={findLatest}>
                  <Notice title="Its records are gone">
                    <p>They have been erased, or are past the collector’s retention.</p>
                  </Notice>
                </NothingFound>
              )
            }
          </Loaded>
        </>
      )}
    </>
  );
}

function GroupHistogram({ group, place }: { group: GroupResponse; place: Place }): VNode {
  const { trend, steps, count, users, status, statusSince, latest } = group;
  const bars = trend.map((total, step) => ({
    start: Date.parse(steps.start) + step * steps.stepMs,
    total,
    parts: { [latest!.record.severity]: total },
  }));
  const hasMark = statusSince && status !== 'open';
  return (
    <Histogram
      bars={bars}
      stepMs={steps.stepMs}
      place={place}
      describe={({ total }) => counted(total, 'time')}
      mark={hasMark ? { time: Date.parse(statusSince), label: STATUS_NAMES[status] } : undefined}
    >
      <strong>{counted(count, 'time')}</strong> <span class="muted">{counted(users, 'user')}</span>
    </Histogram>
  );
}

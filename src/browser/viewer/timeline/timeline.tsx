/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { toCorrelationId } from '../../../shared/record/ids.js';
import { showDuration } from '../parts/format.js';
import { read } from '../collector/api.js';
import { useLoad } from '../collector/use-load.js';
import { Link } from '../address/link.js';
import { Loaded, Notice } from '../parts/notices.js';
import { go, queryOf, redirect, type Place } from '../address/place.js';
import { TRANSIT_MS, type TimedRecord } from './clocks.js';
import { Interaction } from './interaction.js';
import { loadTimeline } from './load.js';

/** The browser and the server each deliver in their own time, so a new id is read again for a while. */
const SETTLING_MS = 30_000;
const REREAD_MS = 2000;

function open(event: SubmitEvent): void {
  event.preventDefault();
  const id = String(new FormData(event.target as HTMLFormElement).get('id')).trim();
  const correlationId = toCorrelationId(id);
  go({ view: 'timeline', ...(correlationId ? { correlationId } : { sessionId: id }) });
}

/** With a record open and no id given, the timeline is that record's. */
function useTimelineOfOpenRecord({ correlationId, sessionId, record }: Place): void {
  const id = correlationId || sessionId ? '' : (record ?? '');
  useLoad(id, async (signal) => {
    if (!id) return;
    const [found] = (await read('records', { id }, signal)).records;
    if (found) redirect({ view: 'timeline', correlationId: found.record.correlationId, record: id });
  });
}

export function Timeline({ place }: { place: Place }): VNode {
  const { correlationId, sessionId, before } = place;
  const id = correlationId || sessionId;
  useTimelineOfOpenRecord(place);
  const timeline = useLoad(queryOf({ correlationId, sessionId, before }), async (signal) =>
    id ? loadTimeline(place, signal) : undefined,
  );
  useEffect(() => {
    if (!correlationId || !timeline.value) return;
    const timedRecords = timeline.value.interactions.flat();
    const isSettled =
      timedRecords.length &&
      timedRecords.every(({ receivedAt }) => Date.now() - Date.parse(receivedAt) > SETTLING_MS);
    const timer = isSettled ? undefined : setTimeout(timeline.reload, REREAD_MS);
    return () => clearTimeout(timer);
  }, [timeline.value]);

  return (
    <>
      <form class="toolbar" role="search" onSubmit={open} key={id}>
        <input
          class="search"
          type="search"
          name="id"
          aria-label="Correlation id or session id"
          placeholder="Correlation id or session id"
          defaultValue={id}
          required
        />
        <button>Show</button>
        {id && (
          <button type="button" onClick={timeline.reload}>
            Refresh
          </button>
        )}
      </form>
      {!id ? (
        <Notice title="Follow one click from the browser to the server">
          <p>Paste an id above, or open any record and choose Timeline.</p>
          <Link class="button" to={{ view: 'errors' }}>
            Start from an error
          </Link>
        </Notice>
      ) : (
        <Loaded from={timeline}>
          {({ interactions, cutShort, earlier }) =>
            interactions.length ? (
              <>
                <SkewNote timedRecords={interactions.flat()} />
                {earlier && (
                  <div class="paging">
                    <Link class="button" to={{ view: 'timeline', sessionId, before: earlier }}>
                      Earlier in this session
                    </Link>
                  </div>
                )}
                {interactions.map((timedRecords) => {
                  const { correlationId } = timedRecords[0]!.record;
                  return (
                    <Interaction
                      key={correlationId}
                      timedRecords={timedRecords}
                      place={place}
                      isCutShort={cutShort.includes(correlationId)}
                    />
                  );
                })}
              </>
            ) : (
              <Notice title="No records have this id">
                <p>
                  They may be on their way, since a browser sends in batches and waits while it is offline. Or
                  they are past the collector’s retention.
                </p>
              </Notice>
            )
          }
        </Loaded>
      )}
    </>
  );
}

function SkewNote({ timedRecords }: { timedRecords: TimedRecord[] }): VNode {
  const faults = timedRecords
    .filter(({ shiftMs }) => Math.abs(shiftMs) > TRANSIT_MS)
    .map(
      ({ side, shiftMs }) =>
        `The ${side}’s clock was ${showDuration(Math.abs(shiftMs))} ${shiftMs > 0 ? 'behind' : 'ahead'}.`,
    );
  return (
    <>
      {faults.length > 0 && (
        <p class="banner">{[...new Set(faults)].join(' ')} The times below are corrected.</p>
      )}
    </>
  );
}

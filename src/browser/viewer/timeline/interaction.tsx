/** @jsxImportSource preact */
// The records of one correlation id, as a waterfall.
import type { VNode } from 'preact';
import { counted, showDuration, showMoment } from '../parts/format.js';
import { Link } from '../address/link.js';
import type { Place } from '../address/place.js';
import { RecordSummary, RecordRow, SeverityBadge } from '../parts/record-row.js';
import { interactionOf, requestOf, titleOf } from '../parts/record-text.js';
import type { TimedRecord } from './clocks.js';

export function Interaction({
  timedRecords,
  place,
  isCutShort,
}: {
  timedRecords: TimedRecord[];
  place: Place;
  isCutShort: boolean;
}): VNode {
  const records = timedRecords.map(({ record }) => record);
  const { correlationId } = records[0]!;
  const title =
    records.map(interactionOf).find(Boolean) ?? records.map(requestOf).find(Boolean) ?? titleOf(records[0]!);
  const userId = records.find(({ userId }) => userId)?.userId;
  const sessionId = records.find(({ context }) => context?.sessionId)?.context!.sessionId;
  const errors = records.filter(({ severity }) => severity === 'error').length;
  const origin = timedRecords[0]!.start;
  const spanMs = Math.max(...timedRecords.map(({ end }) => end)) - origin;
  const share = (ms: number): string => `${(100 * ms) / (spanMs || 1)}%`;

  return (
    <section class="interaction card">
      <header>
        <h2>
          <bdi>{title}</bdi>
        </h2>
        {errors > 0 && <span class="badge error">{counted(errors, 'error')}</span>}
        <p class="muted">
          <span>{showMoment(origin)}</span>
          <span>
            {counted(records.length, 'record')} in {showDuration(spanMs)}
          </span>
          {userId && (
            <Link to={{ userId }}>
              User <bdi>{userId}</bdi>
            </Link>
          )}
          {!place.correlationId ? (
            <Link to={{ view: 'timeline', correlationId }}>
              <code>{correlationId}</code>
            </Link>
          ) : (
            sessionId && <Link to={{ view: 'timeline', sessionId }}>Whole session</Link>
          )}
        </p>
      </header>
      <ol>
        {timedRecords.map(({ id, record, side, start, end }) => (
          <RecordRow key={id} id={id} place={place}>
            <time class="muted">+{showDuration(Math.max(0, start - origin))}</time>
            <span class={`side ${side}`}>{side}</span>
            <SeverityBadge record={record} />
            <RecordSummary record={record} place={place} />
            <span class={`track ${side}`}>
              <span style={{ left: share(start - origin), width: share(end - start) }} />
            </span>
            <span class="duration muted">{end > start && showDuration(end - start)}</span>
          </RecordRow>
        ))}
      </ol>
      {isCutShort && (
        <p class="banner warn">
          These are only the first {counted(records.length, 'record')}.{' '}
          <Link to={{ correlationId }}>List them all</Link>
        </p>
      )}
    </section>
  );
}

/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { ReceivedRecord } from '../../../shared/wire/read-api.js';
import { epochMs } from '../../../shared/wire/time.js';
import type { Place } from '../address/place.js';
import { ValueInRow } from '../address/value-links.js';
import { showClock, showDay } from '../parts/format.js';
import { RecordRow, RecordSummary, SeverityBadge } from '../parts/record-row.js';

export const RecordList = ({ records, place }: { records: ReceivedRecord[]; place: Place }): VNode => (
  <ol class="records card" aria-label="Records">
    {records.map(({ id, record }) => (
      <RecordRow key={id} id={id} place={place}>
        <time class="muted">
          {showDay(epochMs(record.time))} {showClock(epochMs(record.time))}
        </time>
        <SeverityBadge record={record} />
        <RecordSummary record={record} place={place} />
        <span class="origin muted">
          <ValueInRow place={place} of={{ field: 'appName', value: record.appName, isFilter: true }} />
        </span>
        <code class="origin muted">
          {record.code && (
            <ValueInRow place={place} of={{ field: 'code', value: record.code, isFilter: true }} />
          )}
        </code>
      </RecordRow>
    ))}
  </ol>
);

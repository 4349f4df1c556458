// Shows the page's own records, grouped by correlation id, newest group first.
import type { LogRecord } from 'emlog';
import { useEffect, useState } from 'react';
import { onRecord } from './record-feed.js';

const MAX_RECORDS = 200;

export function Activity() {
  const [records, setRecords] = useState<LogRecord[]>([]);
  useEffect(() => onRecord((record) => setRecords((known) => [...known, record].slice(-MAX_RECORDS))), []);
  const ids = [...new Set(records.map(({ correlationId }) => correlationId))].reverse();

  return (
    <section className="activity" aria-live="polite">
      <h2>What this page has logged</h2>
      <p className="muted">Each click has one id, which the server’s records share.</p>
      {!ids.length && <p className="empty">Nothing yet. Press Approve.</p>}
      {ids.map((id) => (
        <Interaction key={id} id={id} records={records.filter((record) => record.correlationId === id)} />
      ))}
    </section>
  );
}

function Interaction({ id, records }: { id: string; records: LogRecord[] }) {
  // The trail is written late, when an error releases it. Record ids give the order of events.
  const inOrder = records.toSorted((one, other) => one.id!.localeCompare(other.id!));
  return (
    <article className="card">
      <div className="heading">
        <h3>{records[0]!.context?.element ?? 'Page load'}</h3>
        <code className="correlation-id">{id}</code>
      </div>
      <ol>
        {inOrder.map((record) => (
          <li key={record.id}>
            <span className={`severity ${record.severity}`}>{record.severity}</span>
            <span>
              {record.message}
              <small>{detailOf(record)}</small>
            </span>
            <code>{record.code}</code>
          </li>
        ))}
      </ol>
      <a className="timeline" href={`/viewer?view=timeline&correlationId=${id}`} target="_blank">
        See the timeline, with the server’s records
      </a>
    </article>
  );
}

function detailOf(record: LogRecord): string {
  if (record.exception) return `${record.exception.name}: ${record.exception.message}`;
  return Object.values(record[record.code!] ?? {})
    .join(' · ')
    .replace(location.origin, '');
}

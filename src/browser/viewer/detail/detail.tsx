/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import type { CatalogEntry, ReceivedRecord, Stack } from '../../../shared/wire/read-api.js';
import { epochMs } from '../../../shared/wire/time.js';
import { read } from '../collector/api.js';
import { ExcludeLink, ValueLink } from '../address/value-links.js';
import { asText, isFields } from '../parts/fields.js';
import { showFullTime } from '../parts/format.js';
import { useLoad } from '../collector/use-load.js';
import { Link } from '../address/link.js';
import { Loaded, Notice } from '../parts/notices.js';
import { FIELD_FILTERS, type Place } from '../address/place.js';
import { SeverityBadge } from '../parts/record-row.js';
import { titleOf } from '../parts/record-text.js';
import { ErrorChain } from './error-chain.js';
import { FieldList } from './field-list.js';
import { Frames } from './frames.js';

/** One record, beside the list or, on a narrow screen, in its place. */
export function Detail({ id, place, types }: { id: string; place: Place; types: CatalogEntry[] }): VNode {
  const found = useLoad(id, (signal) => read('records', { id }, signal));
  // Stacks are loaded separately, so that the record need not wait for a large source map.
  const stacks = useLoad(id, (signal) => read('stacks', { id }, signal));
  const panel = useRef<HTMLElement>(null);
  const opener = useRef<HTMLElement>(null);

  useLayoutEffect(() => {
    panel.current!.scrollTo(0, 0);
    opener.current = document.querySelector('.row[aria-current]');
  }, [id]);
  useLayoutEffect(() => {
    panel.current!.focus();
    // On a narrow screen, the row cannot take the focus until the panel has gone.
    return () => queueMicrotask(() => opener.current?.focus());
  }, []);

  return (
    <section class="detail record-body" aria-label="Record" tabIndex={0} ref={panel}>
      <Link class="close button quiet" to={{ ...place, record: '' }} aria-label="Close">
        ✕
      </Link>
      <Loaded from={found}>
        {({ records: [received] }) =>
          received ? (
            <Contents
              key={id}
              received={received}
              stacks={stacks.value?.stacks ?? []}
              types={types}
              place={place}
            />
          ) : (
            <Notice title="This record is not here">
              <p>It may have been erased, or be past the collector’s retention.</p>
            </Notice>
          )
        }
      </Loaded>
    </section>
  );
}

function Contents({
  received,
  stacks,
  types,
  place,
}: {
  received: ReceivedRecord;
  stacks: Stack[];
  types: CatalogEntry[];
  place: Place;
}): VNode {
  const { id, record, receivedAt, skewMs, fingerprint } = received;
  const { code = '', [code]: data, context = {}, correlationId, exception } = record;
  const { sessionId, ...otherContext } = context;
  const type = types.find((type) => type.code === code);
  const searchable: Record<string, unknown> = { ...record, sessionId, fingerprint };
  const about = Object.entries(FIELD_FILTERS).flatMap(([name, label]) =>
    searchable[name] ? [{ label, field: name, value: asText(searchable[name]), isFilter: true }] : [],
  );

  return (
    <>
      <header>
        <p class="muted">
          <SeverityBadge record={record} /> <time>{showFullTime(epochMs(record.time))}</time>
        </p>
        <h2>
          {record.message ? (
            <ValueLink place={place} of={{ field: '.message', value: record.message }} />
          ) : (
            <bdi>{titleOf(record)}</bdi>
          )}
        </h2>
        {type?.description && (
          <p class="description">
            <code>{asText(type.name)}</code> {asText(type.description)}
          </p>
        )}
        <p class="toolbar">
          <Link class="button primary" to={{ view: 'timeline', correlationId, record: id }}>
            Timeline
          </Link>
          {sessionId && (
            <Link class="button" to={{ view: 'timeline', sessionId, record: id }}>
              Session
            </Link>
          )}
          {fingerprint && (
            <Link class="button" to={{ view: 'errors', group: fingerprint }}>
              Error group
            </Link>
          )}
        </p>
      </header>
      {exception && <ErrorChain error={exception} path="exception" stacks={stacks} place={place} />}
      {data !== undefined && (
        <FieldList title="Data" fields={isFields(data) ? data : { [code]: data }} place={place} />
      )}
      {stacks
        .filter(
          ({ path, frames }) => !path.startsWith('exception.') && frames.some(({ original }) => original),
        )
        .map(({ path, frames }) => (
          <>
            <h3>
              Original source of <code>{path}</code>
            </h3>
            <Frames frames={frames} />
          </>
        ))}
      <FieldList title="Context" fields={otherContext} prefix="context" place={place} />
      <h3>Origin</h3>
      <dl>
        {about.map(({ label, ...of }) => (
          <>
            <dt>{label}</dt>
            <dd>
              <ValueLink place={place} of={of} />
              {of.field !== 'fingerprint' && <ExcludeLink place={place} of={of} />}
            </dd>
          </>
        ))}
        <dt>Received</dt>
        <dd>{showFullTime(epochMs(receivedAt))}</dd>
        <dt>Skew and transit</dt>
        <dd>{skewMs === undefined ? 'not measured' : `${skewMs.toLocaleString()} ms`}</dd>
      </dl>
      <details class="json">
        <summary>JSON</summary>
        <pre>{asText(record, 2)}</pre>
      </details>
    </>
  );
}

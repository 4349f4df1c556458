/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { ReceivedRecord } from '../../../shared/wire/read-api.js';
import { epochMs } from '../../../shared/wire/time.js';
import { queryOf, searchOf, type Place } from '../address/place.js';
import { read } from '../collector/api.js';
import { useLoad } from '../collector/use-load.js';
import { ErrorChain } from '../detail/error-chain.js';
import { showMoment } from '../parts/format.js';
import { Loaded } from '../parts/notices.js';
import { RecordRow } from '../parts/record-row.js';
import { pathOf } from '../parts/record-text.js';
import { Facts } from './labels.js';

const LATEST_RECORDS = 10;

interface OccurrencesProps {
  latest: ReceivedRecord;
  fingerprint: string;
  place: Place;
}

export function Occurrences({ latest: { id, record }, fingerprint, place }: OccurrencesProps): VNode {
  const parameters = { ...searchOf(place), fingerprint, limit: `${LATEST_RECORDS}` };
  const page = useLoad(`${queryOf(parameters)} ${id}`, (signal) => read('records', parameters, signal));
  const stacks = useLoad(id, (signal) => read('stacks', { id }, signal)).value?.stacks ?? [];
  return (
    <div class="latest">
      {record.exception && (
        <section class="record-body card" aria-label="Latest exception">
          <ErrorChain
            error={record.exception}
            path="exception"
            relation="Latest exception"
            {...{ stacks, place }}
          />
        </section>
      )}
      <section class="occurrences card">
        <h3 class="caption">Latest occurrences</h3>
        <Loaded from={page}>
          {({ records }) => (
            <ol aria-label="Latest occurrences">
              {records.map((received) => (
                <Occurrence key={received.id} received={received} place={place} />
              ))}
            </ol>
          )}
        </Loaded>
      </section>
    </div>
  );
}

/** The error is the same in all of them, so a row says whom it hit and where. */
function Occurrence({ received: { id, record }, place }: { received: ReceivedRecord; place: Place }): VNode {
  const { userId, appVersion, context: { element, url } = {} } = record;
  const facts = { user: userId, release: appVersion, click: element, page: url && pathOf(url) };
  return (
    <RecordRow id={id} place={place}>
      <time class="muted">{showMoment(epochMs(record.time))}</time>{' '}
      <Facts facts={Object.entries(facts).filter((fact): fact is [string, string] => !!fact[1])} />
    </RecordRow>
  );
}

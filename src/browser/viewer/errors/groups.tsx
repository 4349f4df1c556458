/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { Link } from '../address/link.js';
import { go, queryOf, searchOf, withFilters, type Place } from '../address/place.js';
import { read } from '../collector/api.js';
import { useLoad } from '../collector/use-load.js';
import { Loaded, Notice } from '../parts/notices.js';
import { Filters } from '../search/filters.js';
import { NothingFound } from '../search/nothing-found.js';
import { GroupHeadings, GroupRow } from './group-row.js';
import { distinctWordings } from './wording.js';

const FIRST_GROUPS = 50;
/** The collector gives no more. */
const MOST_GROUPS = 1000;

const UNRESOLVED = 'open,regressed';
const ANY_STATUS = 'all';
const STATUSES = {
  [UNRESOLVED]: 'Unresolved',
  regressed: 'Regressed',
  resolved: 'Resolved',
  muted: 'Muted',
  [ANY_STATUS]: 'All',
};
const ORDERS = { count: 'Most frequent', lastSeen: 'Most recent', firstSeen: 'Newest' };

export function Groups({ place }: { place: Place }): VNode {
  const { sort = 'count', limit = `${FIRST_GROUPS}`, status: chosen = UNRESOLVED } = place;
  const status = chosen === ANY_STATUS ? '' : chosen;
  const parameters = { ...searchOf(place), status, sort, limit };
  const answer = useLoad(queryOf(parameters), (signal) => read('groups', parameters, signal));

  const anyStatus = (
    <Link to={withFilters(place, { status: ANY_STATUS })}>Look among errors of every status</Link>
  );

  async function findLatest(search: Place, signal: AbortSignal): Promise<string | undefined> {
    const { groups } = await read('groups', { ...search, status, sort: 'lastSeen', limit: '1' }, signal);
    return groups[0]?.latest.record.time;
  }

  return (
    <>
      <Filters place={place} choice={<Statuses place={place} chosen={chosen} />}>
        <select
          aria-label="Order"
          value={sort}
          onChange={({ currentTarget }) => go({ ...place, sort: currentTarget.value })}
        >
          {Object.entries(ORDERS).map(([value, label]) => (
            <option value={value}>{label}</option>
          ))}
        </select>
        <button onClick={answer.reload}>Refresh</button>
      </Filters>
      <Loaded from={answer}>
        {({ groups }) =>
          groups.length ? (
            <>
              <div class="groups card">
                <GroupHeadings />
                <ol aria-label="Error groups">
                  {distinctWordings(groups).map((wording, index) => (
                    <GroupRow
                      key={groups[index]!.fingerprint}
                      group={groups[index]!}
                      wording={wording}
                      place={place}
                    />
                  ))}
                </ol>
              </div>
              {groups.length === +limit && <More place={place} isAtLimit={groups.length === MOST_GROUPS} />}
            </>
          ) : (
            <NothingFound place={place} findLatest={findLatest} wayOut={status ? anyStatus : undefined}>
              <Notice title={status && status !== UNRESOLVED ? 'No errors have this status' : 'No errors'}>
                <p>
                  {status === UNRESOLVED && 'Nothing is unresolved. '}
                  Errors, dead clicks and refused writes are grouped here by their cause.
                </p>
              </Notice>
            </NothingFound>
          )
        }
      </Loaded>
    </>
  );
}

const Statuses = ({ place, chosen }: { place: Place; chosen: string }): VNode => (
  <div class="choices" role="group" aria-label="Status">
    {Object.entries(STATUSES).map(([status, label]) => (
      <button aria-pressed={status === chosen} onClick={() => go(withFilters(place, { status }))}>
        {label}
      </button>
    ))}
  </div>
);

const More = ({ place, isAtLimit }: { place: Place; isAtLimit: boolean }): VNode => (
  <div class="paging">
    {isAtLimit ? (
      <p class="muted">Narrow the filters to see other groups.</p>
    ) : (
      <Link class="button" to={{ ...place, limit: `${MOST_GROUPS}` }}>
        Show more
      </Link>
    )}
  </div>
);

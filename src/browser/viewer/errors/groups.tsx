/** @jsxImportSource preact */
import type { VNode } from 'preact';
import type { ErrorGroup } from '../../../shared/wire/read-api.js';
import { read } from '../collector/api.js';
import { counted, showAge, outcomeOf, titleOf } from '../parts/format.js';
import { useLoad } from '../collector/use-load.js';
import { Link } from '../address/link.js';
import { Loaded, Notice } from '../parts/notices.js';
import { NothingFound } from '../search/nothing-found.js';
import { searchOf, go, queryOf, type Place } from '../address/place.js';
import { RecordRow } from '../parts/record-row.js';
import { Filters } from '../search/filters.js';

const FIRST_GROUPS = 50;
/** The collector gives no more. */
const MOST_GROUPS = 1000;

const findLatest = async (search: Place, signal: AbortSignal): Promise<string | undefined> =>
  (await read('groups', { ...search, sort: 'lastSeen', limit: '1' }, signal)).groups[0]?.lastSeen;

export function Groups({ place }: { place: Place }): VNode {
  const { sort = 'count', limit = `${FIRST_GROUPS}` } = place;
  const parameters = { ...searchOf(place), sort, limit };
  const answer = useLoad(queryOf(parameters), (signal) => read('groups', parameters, signal));

  return (
    <>
      <Filters place={place}>
        <select
          aria-label="Order"
          value={sort}
          onChange={({ currentTarget }) => go({ ...place, sort: currentTarget.value })}
        >
          <option value="count">Most frequent</option>
          <option value="lastSeen">Most recent</option>
        </select>
        <button onClick={answer.reload}>Refresh</button>
      </Filters>
      <Loaded from={answer}>
        {({ groups }) =>
          groups.length ? (
            <>
              <ol class="groups card" aria-label="Error groups">
                {groups.map((group) => (
                  <Group key={group.fingerprint} group={group} place={place} />
                ))}
              </ol>
              <div class="paging">
                {groups.length === MOST_GROUPS ? (
                  <p class="muted">Narrow the filters to see other groups.</p>
                ) : (
                  groups.length === +limit && (
                    <Link class="button" to={{ ...place, limit: `${MOST_GROUPS}` }}>
                      Show more
                    </Link>
                  )
                )}
              </div>
            </>
          ) : (
            <NothingFound place={place} findLatest={findLatest}>
              <Notice title="No errors">
                <p>Records that have an exception, or the severity error, are grouped here by their cause.</p>
              </Notice>
            </NothingFound>
          )
        }
      </Loaded>
    </>
  );
}

function Group({ group, place }: { group: ErrorGroup; place: Place }): VNode {
  const {
    count,
    users,
    firstSeen,
    lastSeen,
    latest: { id, record },
  } = group;
  return (
    <RecordRow id={id} place={place}>
      <span class="tally">
        {count.toLocaleString()}
        <small class="muted"> {count === 1 ? 'time' : 'times'}</small>
      </span>
      <span class="gist">
        <bdi>{outcomeOf(record) || titleOf(record)}</bdi>{' '}
        <bdi class="muted">
          {titleOf(record)} · {record.appName} {record.appVersion} {record.code && `· ${record.code}`}
        </bdi>
      </span>
      <span class="users">{counted(users, 'user')}</span>
      <span class="seen">
        {showAge(lastSeen)} <small class="muted">first {showAge(firstSeen)}</small>
      </span>
    </RecordRow>
  );
}

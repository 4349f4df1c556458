/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useEffect } from 'preact/hooks';
import { read } from './collector/api.js';
import { Detail } from './detail/detail.js';
import { useLoad, useWindowValue } from './collector/use-load.js';
import { Link } from './address/link.js';
import { Groups } from './errors/groups.js';
import { Records } from './records/records.js';
import { Loaded, TokenForm } from './parts/notices.js';
import { currentPlace, filterOf, queryOf } from './address/place.js';
import { Timeline } from './timeline/timeline.js';
import { currentToken, setToken } from './collector/token.js';

const VIEWS = [
  { name: undefined, title: 'Records', View: Records },
  { name: 'errors', title: 'Errors', View: Groups },
  { name: 'timeline', title: 'Timeline', View: Timeline },
];

export function App(): VNode {
  const place = useWindowValue('popstate', currentPlace);
  const token = useWindowValue('tokenchange', currentToken);
  // Loading the catalog also shows whether the collector accepts the token.
  const catalog = useLoad(token, async (signal) => (token ? (await read('catalog', {}, signal)).types : []));
  const shown = VIEWS.find(({ name }) => name === place.view) ?? VIEWS[0]!;
  useEffect(() => {
    document.title = `${shown.title} · emlog`;
  }, [shown]);

  return (
    <>
      <header class="masthead">
        <span class="brand">
          <img src="viewer.svg" alt="" width="22" height="22" /> emlog
        </span>
        <nav aria-label="Views">
          {VIEWS.map((view) => (
            <Link
              to={{ view: view.name, ...filterOf(place) }}
              aria-current={view === shown ? 'page' : undefined}
            >
              {view.title}
            </Link>
          ))}
        </nav>
        {token && (
          <button class="quiet" onClick={() => setToken('')}>
            Sign out
          </button>
        )}
      </header>
      <main>
        <h1 class="unseen">{shown.title}</h1>
        {!token ? (
          <TokenForm />
        ) : (
          <Loaded from={catalog}>
            {(types) => (
              <>
                {/* A new key starts another page from the top. */}
                <div class="view" key={queryOf({ view: place.view, cursor: place.cursor })}>
                  <shown.View place={place} />
                </div>
                {place.record && <Detail id={place.record} place={place} types={types} />}
              </>
            )}
          </Loaded>
        )}
      </main>
    </>
  );
}

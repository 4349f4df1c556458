/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useEffect, useLayoutEffect, useState } from 'preact/hooks';
import { read } from './collector/api.js';
import { UpgradeBanner } from './collector/upgrade-banner.js';
import { Detail } from './detail/detail.js';
import { useLoad } from './collector/use-load.js';
import { Link } from './address/link.js';
import { Errors } from './errors/errors.js';
import { Records } from './records/records.js';
import { Loaded, TokenForm } from './parts/notices.js';
import { currentPlace, filtersIn, queryOf } from './address/place.js';
import { Timeline } from './timeline/timeline.js';
import { currentToken, setToken } from './collector/token.js';

const VIEWS = [
  { name: undefined, title: 'Records', View: Records },
  { name: 'errors', title: 'Errors', View: Errors },
  { name: 'timeline', title: 'Timeline', View: Timeline },
];

/** What `get` gives, read again after each such event on the window. */
function useWindowValue<Value>(event: string, get: () => Value): Value {
  const [value, setValue] = useState(get);
  useLayoutEffect(() => {
    const update = (): void => setValue(get());
    addEventListener(event, update);
    return () => removeEventListener(event, update);
  }, []);
  return value;
}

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
              to={{
                view: view.name,
                ...filtersIn(place),
                record: view.name === 'timeline' ? place.record : '',
              }}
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
      {token && catalog.value && <UpgradeBanner />}
      <main>
        <h1 class="unseen">{shown.title}</h1>
        {!token ? (
          <TokenForm />
        ) : (
          <Loaded from={catalog}>
            {(types) => (
              <>
                {/* A new key starts another page from the top. */}
                <div
                  class="view"
                  key={queryOf({ view: place.view, cursor: place.cursor, group: place.group })}
                >
                  <shown.View place={place} types={types} />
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

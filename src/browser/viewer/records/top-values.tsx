/** @jsxImportSource preact */
// The commonest values of a few fields, among the records that the search finds.
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { createTurns } from '../../../shared/guards/in-turn.js';
import { Link } from '../address/link.js';
import { isFieldFilter } from '../address/narrow.js';
import { go, queryOf, searchOf, type Place } from '../address/place.js';
import { read } from '../collector/api.js';
import { useLoad } from '../collector/use-load.js';
import { counted, showCount } from '../parts/format.js';
import { Shares } from '../parts/shares.js';

const FIELDS = {
  code: 'Code',
  'context.element': 'Clicked element',
  appVersion: 'Version',
  appName: 'App',
  userId: 'User',
};
const FIRST_VALUES = 5;
const MOST_VALUES = 50;

/** A browser keeps six connections to a host. Slow counts must not take them all, or no record would open. */
const inTurn = createTurns();

interface TopValuesProps {
  place: Place;
  /** When this changes, the values are counted again. */
  round: number;
  /** What a code stands for. */
  messageOf: (code: string) => string | undefined;
}

export function TopValues({ place, round, messageOf }: TopValuesProps): VNode {
  // On a narrow screen they stand above the list, so they start folded.
  const [isOpen, setOpen] = useState(() => matchMedia('(width >= 1000px)').matches);
  const added = place.top?.split(',').filter(Boolean) ?? [];
  const withAdded = (fields: string[]): Place => ({ ...place, top: [...new Set(fields)].join() });

  function add(event: SubmitEvent): void {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    go(withAdded([String(new FormData(form).get('field')).trim(), ...added]));
    form.reset();
  }

  return (
    <details class="top-values card" open={isOpen} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>Top values</summary>
      <form onSubmit={add}>
        <input name="field" aria-label="Add a field" placeholder="Add a field, such as status" required />
      </form>
      {isOpen &&
        [...new Set([...added, ...Object.keys(FIELDS)])].map((field) => (
          <Facet
            key={field}
            {...{ field, place, round, messageOf }}
            withoutIt={added.includes(field) ? withAdded(added.filter((each) => each !== field)) : undefined}
          />
        ))}
    </details>
  );
}

interface FacetProps extends TopValuesProps {
  field: string;
  /** Only a field that the user added can be removed. */
  withoutIt?: Place;
}

function Facet({ field, place, round, messageOf, withoutIt }: FacetProps): VNode | null {
  const [shown, setShown] = useState(FIRST_VALUES);
  const parameters = { ...searchOf(place), field, limit: `${MOST_VALUES}` };
  const answer = useLoad(`${queryOf(parameters)} ${round}`, (signal) =>
    inTurn(() => read('facets', parameters, signal)),
  );
  const facet = answer.value ?? answer.outdated;
  if (!withoutIt && !answer.failure && !facet?.values.length) return null;
  const title = new Map(Object.entries(FIELDS)).get(field) ?? field;

  return (
    <section aria-label={`Top values of ${title}`} aria-busy={!answer.value && !answer.failure}>
      <h2>
        <bdi>{title}</bdi>
        {withoutIt && (
          <Link class="muted" to={withoutIt} aria-label={`Remove ${field}`}>
            ✕
          </Link>
        )}
      </h2>
      {answer.failure && <p class="muted">Not counted: {answer.failure.message}.</p>}
      {facet && (
        <>
          <Shares
            values={facet.values.slice(0, shown)}
            total={facet.records}
            place={place}
            of={{ field, isFilter: isFieldFilter(field) }}
            figure={showCount}
            explain={field === 'code' ? messageOf : undefined}
          />
          {!facet.values.length && <p class="muted">No record here has this field.</p>}
          {facet.isPartial && <p class="muted">Of the latest {counted(facet.records, 'record')}</p>}
          {facet.values.length > FIRST_VALUES && (
            <button class="quiet" onClick={() => setShown(shown > FIRST_VALUES ? FIRST_VALUES : MOST_VALUES)}>
              {shown > FIRST_VALUES ? 'Fewer' : 'More'}
            </button>
          )}
        </>
      )}
    </section>
  );
}

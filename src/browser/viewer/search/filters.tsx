/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { SEVERITIES } from '../../../shared/record/record.js';
import { Link } from '../address/link.js';
import { FIELD_FILTERS, go, withFilters, type Place } from '../address/place.js';
import { RangeForm, RangeSelect } from './range-picker.js';
import { SearchBox } from './search-box.js';

const CHIPS = { text: 'Contains', ...FIELD_FILTERS };

interface FiltersProps {
  place: Place;
  /** The view's own filter. Unless there is one, it is the choice of severities. */
  choice?: VNode;
  /** The view's own controls. */
  children?: ComponentChildren;
}

export function Filters({ place, choice, children }: FiltersProps): VNode {
  const chips = Object.entries({ ...CHIPS, ...(choice && { severity: 'Severity' }) });
  return (
    <div class="filters" role="search">
      <div class="toolbar top">
        <SearchBox place={place} />
        <RangeSelect place={place} />
        {children}
      </div>
      <div class="toolbar">
        {choice ?? <Severities place={place} />}
        {chips
          .filter(([name]) => place[name])
          .map(([name, label]) => (
            <Link class="chip" to={withFilters(place, { [name]: '' })}>
              <span class="unseen">Remove the filter </span>
              <span class="muted">{label}</span> <bdi>{place[name]}</bdi>
            </Link>
          ))}
        <RangeForm place={place} />
      </div>
    </div>
  );
}

function Severities({ place }: { place: Place }): VNode {
  const chosen = place.severity?.split(',') ?? [];
  const toggled = (one: string): string =>
    SEVERITIES.filter((each) => chosen.includes(each) !== (each === one)).join();
  return (
    <div class="choices severities" role="group" aria-label="Severity">
      {SEVERITIES.map((each) => (
        <button
          class={each}
          aria-pressed={chosen.includes(each)}
          onClick={() => go(withFilters(place, { severity: toggled(each) }))}
        >
          {each}
        </button>
      ))}
    </div>
  );
}

/** @jsxImportSource preact */
import type { ComponentChildren, VNode } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import { toCorrelationId } from '../../../shared/record/ids.js';
import { SEVERITIES } from '../../../shared/record/record.js';
import { showMoment } from '../parts/format.js';
import { Link } from '../address/link.js';
import { FIELD_FILTERS, go, withFilters, type Place } from '../address/place.js';

const RANGES = {
  '': 'All time',
  '15m': 'Last 15 minutes',
  '1h': 'Last hour',
  '24h': 'Last 24 hours',
  '7d': 'Last 7 days',
};

function showBound(bound: string): string {
  const time = /^\d{4}-.*Z$/.test(bound) ? Date.parse(bound) : NaN;
  return Number.isNaN(time) ? bound : showMoment(time);
}

/** `children` are the view's own controls. */
export function Filters({ place, children }: { place: Place; children: ComponentChildren }): VNode {
  const { text = '', from = '', to, severity } = place;
  const isPreset = !to && Object.hasOwn(RANGES, from);
  const chosen = severity?.split(',') ?? [];
  const change = (changes: Place): void => go(withFilters(place, changes));
  // Not a controlled input, since live records must not undo what is being typed.
  const searchBox = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    searchBox.current!.value = text;
  }, [text]);

  function search(event: SubmitEvent): void {
    event.preventDefault();
    const text = searchBox.current!.value.trim();
    // An id that a user has quoted to support is a request for its timeline.
    const correlationId = toCorrelationId(text);
    if (correlationId) go({ view: 'timeline', correlationId });
    else change({ text });
  }

  function addFilter(event: SubmitEvent): void {
    event.preventDefault();
    const form = event.target as HTMLFormElement;
    const { field, value } = Object.fromEntries(new FormData(form)) as Place;
    change({ [field!]: value!.trim() });
    form.reset();
  }

  const toggled = (one: string): string =>
    SEVERITIES.filter((each) => chosen.includes(each) !== (each === one)).join();
  const chips = Object.entries({ ...FIELD_FILTERS, ...(!isPreset && { from: 'From', to: 'To' }) }).filter(
    ([name]) => place[name],
  );

  return (
    <div class="filters" role="search">
      <div class="toolbar">
        <form class="search" onSubmit={search}>
          <input
            type="search"
            aria-label="Search"
            placeholder="Search text, or paste a correlation id"
            ref={searchBox}
          />
        </form>
        <select
          aria-label="Time range"
          value={isPreset ? from : 'custom'}
          onChange={({ currentTarget }) => change({ from: currentTarget.value, to: '' })}
        >
          {Object.entries(RANGES).map(([value, label]) => (
            <option value={value}>{label}</option>
          ))}
          {!isPreset && <option value="custom">Custom range</option>}
        </select>
        {children}
      </div>
      <div class="toolbar">
        <div class="severities" role="group" aria-label="Severity">
          {SEVERITIES.map((each) => (
            <button
              class={each}
              aria-pressed={chosen.includes(each)}
              onClick={() => change({ severity: toggled(each) })}
            >
              {each}
            </button>
          ))}
        </div>
        <form class="field-filter" onSubmit={addFilter}>
          <select name="field" aria-label="Field">
            {Object.entries(FIELD_FILTERS).map(([name, label]) => (
              <option value={name}>{label}</option>
            ))}
          </select>
          <input name="value" aria-label="Value" placeholder="is…" required />
          <button>Filter</button>
        </form>
        {chips.map(([name, label]) => (
          <Link class="chip" to={withFilters(place, { [name]: '' })}>
            <span class="unseen">Remove the filter </span>
            <span class="muted">{label}</span>{' '}
            <bdi>{name in FIELD_FILTERS ? place[name] : showBound(place[name]!)}</bdi>
          </Link>
        ))}
      </div>
    </div>
  );
}

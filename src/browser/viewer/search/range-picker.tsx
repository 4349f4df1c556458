/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { ALL_TIME, go, withFilters, type Place } from '../address/place.js';
import { nameOfRange, timeOfBound, toLocalInput } from '../address/range.js';

const PRESETS = ['15m', '1h', '24h', '7d', '30d', ALL_TIME];
const CUSTOM = 'custom';
const MINUTE_MS = 60_000;
const DAY_MS = 86_400_000;

/** The range on show as two fixed times, from which to edit. */
function fixedRange({ from }: Place): Place {
  const start = timeOfBound(from) || Date.now() - DAY_MS;
  return {
    from: new Date(Math.floor(start / MINUTE_MS) * MINUTE_MS).toISOString(),
    to: new Date(Math.ceil(Date.now() / MINUTE_MS) * MINUTE_MS).toISOString(),
    live: '',
  };
}

export function RangeSelect({ place }: { place: Place }): VNode {
  const chosen = nameOfRange(place) ? place.from! : CUSTOM;
  const choose = (from: string): void =>
    go(withFilters(place, from === CUSTOM ? fixedRange(place) : { from, to: '' }));
  return (
    <select aria-label="Time range" value={chosen} onChange={(event) => choose(event.currentTarget.value)}>
      {[...new Set([...PRESETS, chosen, CUSTOM])].map((from) => (
        <option value={from}>{nameOfRange({ from }) ?? 'Custom range'}</option>
      ))}
    </select>
  );
}

/** The two ends of a custom range, in the reader's zone. Either may be left empty. */
export function RangeForm({ place }: { place: Place }): VNode | null {
  function apply(event: SubmitEvent): void {
    event.preventDefault();
    const inputs = [...(event.target as HTMLFormElement).querySelectorAll('input')];
    const [from, to] = inputs.map(({ value }) => value && new Date(value).toISOString());
    inputs[1]!.setCustomValidity(from && to && from >= to ? 'The end must come after the start.' : '');
    if (inputs[1]!.reportValidity()) go(withFilters(place, { from: from || ALL_TIME, to, live: '' }));
  }

  function forgetComplaint({ currentTarget }: Event): void {
    (currentTarget as HTMLFormElement).querySelector<HTMLInputElement>('[name=to]')!.setCustomValidity('');
  }

  if (nameOfRange(place)) return null;
  return (
    <form class="range toolbar" onSubmit={apply} onInput={forgetComplaint}>
      {Object.entries({ from: 'From', to: 'To' }).map(([name, label]) => (
        <label key={`${name} ${place[name]}`}>
          <span class="muted">{label}</span>
          <input
            type="datetime-local"
            name={name}
            step={1}
            min="1970-01-02T00:00"
            max="9998-12-31T00:00"
            defaultValue={toLocalInput(timeOfBound(place[name]))}
          />
        </label>
      ))}
      <button>Apply</button>
    </form>
  );
}

/** @jsxImportSource preact */
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { toCorrelationId } from '../../../shared/record/ids.js';
import { parseQuery, type QueryError } from '../../../shared/wire/query.js';
import { go, withFilters, type Place } from '../address/place.js';
import { Menu } from '../parts/menu.js';

interface Mistake {
  query: string;
  error: QueryError;
}

/** How much of a wrong query is shown on each side of its mistake. */
const EXCERPT_CHARACTERS = 30;

const EXAMPLES = {
  'L-20417': 'A whole word, in any case',
  '"rate lock"': 'A phrase',
  'loanId=L-20417': 'A field, by its name',
  'context.element=Approve': 'A field, by its path',
  'loanId=L-204*': 'The start of a value',
  '-status=200': 'Leaves these records out',
  'durationMs>500': 'A number, with <, <=, > or >=',
};

function mistakeIn(query = ''): Mistake | undefined {
  try {
    parseQuery(query);
    return undefined;
  } catch (error) {
    return { query, error: error as QueryError };
  }
}

export function SearchBox({ place }: { place: Place }): VNode {
  const { q = '' } = place;
  const [mistake, setMistake] = useState<Mistake>();
  // Not a controlled input, since live records must not undo what is being typed.
  const box = useRef<HTMLInputElement>(null);
  useLayoutEffect(() => {
    box.current!.value = q;
    setMistake(mistakeIn(q));
  }, [q]);

  function search(event: SubmitEvent): void {
    event.preventDefault();
    const typed = box.current!.value;
    const found = mistakeIn(typed);
    setMistake(found);
    if (found) return box.current!.setSelectionRange(found.error.position, found.error.position);
    // An id that a user has quoted to support is a request for its timeline.
    const correlationId = toCorrelationId(typed.trim());
    go(correlationId ? { view: 'timeline', correlationId } : withFilters(place, { q: typed.trim() }));
  }

  /** The box's own clear button submits nothing, though its user expects the search to go. */
  function searchIfCleared(event: Event): void {
    if (box.current!.value) return;
    setMistake(undefined);
    if (!(event as InputEvent).inputType) go(withFilters(place, { q: '' }));
  }

  return (
    <div class="search">
      <form onSubmit={search}>
        <input
          type="search"
          aria-label="Search"
          placeholder="Words, field=value, or a correlation id"
          autocapitalize="off"
          autocomplete="off"
          spellcheck={false}
          aria-invalid={!!mistake}
          aria-describedby={mistake && 'mistake'}
          onInput={searchIfCleared}
          ref={box}
        />
      </form>
      <Syntax />
      {mistake && <MistakeNote {...mistake} />}
    </div>
  );
}

function MistakeNote({ query, error: { position, message } }: Mistake): VNode {
  const [culprit = ' '] = query.slice(position);
  const rest = position + culprit.length;
  return (
    <div class="mistake banner error" id="mistake" role="alert">
      <code>
        {position > EXCERPT_CHARACTERS && '…'}
        {query.slice(Math.max(0, position - EXCERPT_CHARACTERS), position)}
        <mark>{culprit}</mark>
        {query.slice(rest, rest + EXCERPT_CHARACTERS)}
        {query.length > rest + EXCERPT_CHARACTERS && '…'}
      </code>
      <p>The search is wrong: {message}.</p>
    </div>
  );
}

const Syntax = (): VNode => (
  <Menu title="Syntax">
    <p>A record must match every term.</p>
    <dl>
      {Object.entries(EXAMPLES).map(([example, meaning]) => (
        <>
          <dt>
            <code>{example}</code>
          </dt>
          <dd class="muted">{meaning}</dd>
        </>
      ))}
    </dl>
  </Menu>
);

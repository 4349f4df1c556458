// What a query means. Every store's answer is the one given here; their indexes only get to it sooner.
import { DECIMAL, type Term } from '../../../shared/wire/query.js';
import { fieldsOf, hasWords, pathMatcher } from './fields.js';
import { fold, holdsPhrase } from './words.js';

/** A term is met by a record that has a field whose path and value both pass. */
export interface FieldTest {
  path(path: string): boolean;
  value(value: string): boolean;
}

const COMPARISONS = {
  '<': (value: number, bound: number) => value < bound,
  '<=': (value: number, bound: number) => value <= bound,
  '>': (value: number, bound: number) => value > bound,
  '>=': (value: number, bound: number) => value >= bound,
};

export const testOf = (term: Term): FieldTest => ({
  path: term.field === undefined ? hasWords : pathMatcher(term.field),
  value: valueTest(term),
});

function valueTest(term: Term): FieldTest['value'] {
  if (term.kind === 'number')
    return (value) => COMPARISONS[term.comparison](+value, term.bound) && DECIMAL.test(value);
  const text = fold(term.text);
  if (term.field === undefined) return (value) => holdsPhrase(fold(value), text, term.isPrefix);
  return term.isPrefix ? (value) => fold(value).startsWith(text) : (value) => fold(value) === text;
}

export function lineMatcher(terms: Term[] = []): (line: string) => boolean {
  if (!terms.length) return () => true;
  const tests = terms.map((term) => ({ ...testOf(term), isExcluded: term.isExcluded }));
  return (line) => {
    const fields = fieldsOf(line);
    return tests.every(
      (test) => fields.some(([path, value]) => test.value(value) && test.path(path)) !== test.isExcluded,
    );
  };
}

const MOST_CLUES = 4;
/** Letters that every database compares as `fold` does: ASCII, and those that have no case. */
const PLAIN_RUN = /[a-z\d]+|\p{Lo}+/gu;
/** The kelvin sign and a dotted I, whose lower case is an ASCII letter. */
const LOOK_ALIKES = { k: '\u212a', i: '\u0130' };

/** A line with one of these can hold a clue without showing it. */
export function disguisesOf(clues: string[]): string[] {
  const relevant = Object.entries(LOOK_ALIKES).filter(([letter]) => clues.join('').includes(letter));
  return ['\\u', ...relevant.map(([, lookAlike]) => lookAlike)];
}

/** Texts that a matching line holds, in either case, unless it has a disguise. A database can look for them. */
export function cluesOf(terms: Term[] = []): string[] {
  const texts = terms.flatMap((term) =>
    term.isExcluded ? [] : [term.kind === 'text' ? term.text : '', term.field?.split('.').at(-1) ?? ''],
  );
  const clues = new Set(texts.flatMap((text) => fold(text).match(PLAIN_RUN) ?? []));
  return [...clues].sort((a, b) => b.length - a.length).slice(0, MOST_CLUES);
}

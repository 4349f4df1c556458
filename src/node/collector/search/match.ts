// What a query means. Every store's answer is the one given here; their indexes only get to it sooner.
import { DECIMAL, type Term } from '../../../shared/wire/query.js';
import { fieldsOf, hasWords, pathMatcher } from './fields.js';
import { foldCase, holdsPhrase } from './words.js';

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
  const text = foldCase(term.text);
  if (term.field === undefined) return (value) => holdsPhrase(foldCase(value), text, term.isPrefix);
  return term.isPrefix ? (value) => foldCase(value).startsWith(text) : (value) => foldCase(value) === text;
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

// Where a click on a value leads.
import { attempt } from '../../../shared/guards/diagnostics.js';
import { fieldTerm, parseQuery } from '../../../shared/wire/query.js';
import { FIELD_FILTERS, withFilters, type Place } from './place.js';

/** A value, and the field that has it. */
export interface FieldValue {
  /** As a query names it. */
  field: string;
  value: string;
  /** The collector has a filter of this name, which is exact and quicker than a query. */
  isFilter?: boolean;
}

export const isFieldFilter = (field: string): boolean => Object.hasOwn(FIELD_FILTERS, field);

/** A query that is wrong stays whole, so that its writer can still mend it. */
const termsIn = (query = ''): string[] =>
  attempt(() => parseQuery(query).map(({ start, end }) => query.slice(start, end))) ?? [query];

function otherTerms({ q }: Place, term: string): string[] {
  return termsIn(q).filter((each) => each !== term && each !== `-${term}`);
}

/** A timeline has no filters, so a value in it leads to the list of records. */
const change = (place: Place, changes: Place): Place =>
  withFilters(place.view === 'timeline' ? {} : place, changes);

export function withValue(place: Place, { field, value, isFilter }: FieldValue): Place {
  if (isFilter && value) return change(place, { [field]: value });
  const term = fieldTerm(field, value);
  return change(place, { q: [...otherTerms(place, term), term].join(' ') });
}

export function withoutValue(place: Place, { field, value, isFilter }: FieldValue): Place {
  const term = fieldTerm(field, value);
  const q = [...otherTerms(place, term), `-${term}`].join(' ');
  return change(place, isFilter && place[field] === value ? { q, [field]: '' } : { q });
}

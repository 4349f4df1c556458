import type { FacetsResponse } from '../../../shared/wire/read-api.js';
import { fieldsOf, pathMatcher } from './fields.js';

/** Past either bound, the answer is for the records counted so far, which are the latest. */
const MOST_LINES = 50_000;
const MOST_VALUES = 50_000;
/** The same for the total length of the distinct values. */
const MOST_CHARACTERS = 16_000_000;

const ENVELOPE =
  /^(id|time|code|message|severity|logger|team|index|app(Name|Version)|(correlation|instance|user)Id)$/i;

/** The top values of `code` are wanted without those of `exception.code`, so an envelope's name means only that. */
export const facetField = (name: string): string => (ENVELOPE.test(name) ? `.${name}` : name);

export type Facets = Omit<FacetsResponse, 'field'>;

/** Counts the records that have each value of one field, in bounded time and memory. */
export class Tally {
  readonly isWanted: (path: string) => boolean;
  private readonly counts = new Map<string, number>();
  private records = 0;
  private lines = 0;
  private characters = 0;

  constructor(field: string) {
    this.isWanted = pathMatcher(field);
  }

  get isFull(): boolean {
    return this.lines >= MOST_LINES || this.counts.size >= MOST_VALUES || this.characters >= MOST_CHARACTERS;
  }

  addRecords(count: number): void {
    this.records += count;
  }

  addValue(value: string, count: number): void {
    if (!count) return;
    const earlier = this.counts.get(value);
    if (earlier === undefined) this.characters += value.length;
    this.counts.set(value, (earlier ?? 0) + count);
  }

  addLine(line: string): void {
    this.lines++;
    this.records++;
    const wanted = fieldsOf(line).filter(([path]) => this.isWanted(path));
    for (const value of new Set(wanted.map(([, value]) => value))) this.addValue(value, 1);
  }

  top(limit: number, isPartial: boolean): Facets {
    const least = Float64Array.from(this.counts.values()).sort().at(-limit) ?? 0;
    const values = [...this.counts]
      .filter(([, count]) => count >= least)
      .sort(([a, countOfA], [b, countOfB]) => countOfB - countOfA || (a < b ? -1 : 1))
      .slice(0, limit)
      .map(([value, count]) => ({ value, count }));
    return { values, records: this.records, isPartial };
  }
}

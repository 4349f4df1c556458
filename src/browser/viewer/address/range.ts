// The bounds of a time range, in the forms that the collector takes.
import { parseAge } from '../../../shared/wire/age.js';
import { ALL_TIME, type Place } from './place.js';

/** Milliseconds since 1970, or NaN if there is no bound. */
export function timeOfBound(bound = ''): number {
  const age = parseAge(bound);
  if (age) return Date.now() - age.ms;
  if (/^\d+$/.test(bound)) return Number(bound);
  // The collector reads a time with no zone as UTC, and `Date` would read it as local.
  return Date.parse(/T[\d:.]+$/.test(bound) ? `${bound}Z` : bound.replace(' ', '+'));
}

/** The name of a range that runs up to now, such as "Last 7 days". Any other range has none. */
export function nameOfRange({ from = '', to }: Place): string | undefined {
  if (to) return undefined;
  if (from === ALL_TIME) return 'All time';
  const age = parseAge(from);
  return age && (age.amount === 1 ? `Last ${age.unit}` : `Last ${age.amount} ${age.unit}s`);
}

/** A time as a `datetime-local` input holds it. */
export function toLocalInput(time: number): string {
  if (!(time >= 0 && time < Date.UTC(9999, 0))) return '';
  const offsetMs = new Date(time).getTimezoneOffset() * 60_000;
  return new Date(time - offsetMs).toISOString().slice(0, 'YYYY-MM-DDTHH:MM:SS'.length);
}

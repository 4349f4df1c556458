// The bounds of a time range, in the forms that the collector takes.
import { ALL_TIME, type Place } from './place.js';

const AGE = /^(\d+)([smhd])$/;
const UNITS: Record<string, [name: string, ms: number]> = {
  s: ['second', 1000],
  m: ['minute', 60_000],
  h: ['hour', 3_600_000],
  d: ['day', 86_400_000],
};

/** Milliseconds since 1970, or NaN if there is no bound. */
export function timeOfBound(bound = ''): number {
  const [, amount, unit] = AGE.exec(bound) ?? [];
  if (unit) return Date.now() - Number(amount) * UNITS[unit]![1];
  if (/^\d+$/.test(bound)) return Number(bound);
  // The collector reads a time with no zone as UTC, and `Date` would read it as local.
  return Date.parse(/T[\d:.]+$/.test(bound) ? `${bound}Z` : bound.replace(' ', '+'));
}

/** The name of a range that runs up to now, such as "Last 7 days". Any other range has none. */
export function nameOfRange({ from = '', to }: Place): string | undefined {
  if (to) return undefined;
  if (from === ALL_TIME) return 'All time';
  const [, amount, unit] = AGE.exec(from) ?? [];
  return unit && (amount === '1' ? `Last ${UNITS[unit]![0]}` : `Last ${amount} ${UNITS[unit]![0]}s`);
}

/** A time as a `datetime-local` input holds it. */
export function toLocalInput(time: number): string {
  if (!(time >= 0 && time < Date.UTC(9999, 0))) return '';
  const offsetMs = new Date(time).getTimezoneOffset() * 60_000;
  return new Date(time - offsetMs).toISOString().slice(0, 'YYYY-MM-DDTHH:MM:SS'.length);
}

// Times, durations and counts as text. Times are shown in the reader's own zone.
import { epochMs } from '../../../shared/wire/time.js';

const CLOCK = { hour: '2-digit', minute: '2-digit', second: '2-digit', hourCycle: 'h23' } as const;
const DAY = { month: 'short', day: 'numeric' } as const;
const formatter = (options: Intl.DateTimeFormatOptions) => new Intl.DateTimeFormat(undefined, options).format;

export const showDay = formatter(DAY);
export const showClock = formatter({ ...CLOCK, fractionalSecondDigits: 3 });
export const showMoment = formatter({ ...DAY, ...CLOCK });
export const showFullTime = formatter({
  year: 'numeric',
  ...DAY,
  ...CLOCK,
  fractionalSecondDigits: 3,
  timeZoneName: 'short',
});

const showMinute = formatter({ ...DAY, ...CLOCK, second: undefined });
const showDate = formatter({ year: 'numeric', ...DAY });
const DAY_MS = 86_400_000;

/** As exact as suits an axis of this length. */
export function showAxisTime(time: number, spanMs: number): string {
  if (spanMs > 180 * DAY_MS) return showDate(time);
  if (spanMs > 10 * DAY_MS) return showDay(time);
  return spanMs > 600_000 ? showMinute(time) : showMoment(time);
}

const UNITS = [
  ['d', DAY_MS],
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

export function showDuration(ms: number): string {
  const [unit, size] = UNITS.find(([, size]) => ms >= size) ?? ['ms', 1];
  return `${+(ms / size).toFixed(ms / size < 10 ? 1 : 0)} ${unit}`;
}

export function showAge(iso: string): string {
  const age = Date.now() - epochMs(iso);
  if (Math.abs(age) < 60_000) return 'just now';
  return age < 0 ? `in ${showDuration(-age)}` : `${showDuration(age)} ago`;
}

const compact = new Intl.NumberFormat(undefined, { notation: 'compact' }).format;

/** Short enough for a narrow column. */
export const showCount = (count: number): string =>
  count < 100_000 ? count.toLocaleString() : compact(count);

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

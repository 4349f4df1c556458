// Times are shown in the reader's own zone.
import type { Fields, LogRecord } from '../../../shared/record/record.js';
import { epochMs } from '../../../shared/wire/time.js';
import { asText, dataOf } from './fields.js';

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
  return Math.abs(age) < 60_000
    ? 'just now'
    : age < 0
      ? `in ${showDuration(-age)}`
      : `${showDuration(age)} ago`;
}

const compact = new Intl.NumberFormat(undefined, { notation: 'compact' }).format;

/** Short enough for a narrow column. */
export const showCount = (count: number): string =>
  count < 100_000 ? count.toLocaleString() : compact(count);

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

export const errorLine = ({ name, message }: Fields): string =>
  [name, message]
    .map((part) => asText(part))
    .filter(Boolean)
    .join(': ');

const SUMMARY_CHARACTERS = 300;

export const titleOf = ({ message, code, logger }: LogRecord): string =>
  (message || code || logger).slice(0, SUMMARY_CHARACTERS);

/** The error or the request that a record tells of, if it has either. */
export function outcomeOf(record: LogRecord): string {
  const { status } = dataOf(record);
  const request = requestOf(record);
  const outcome =
    errorLine(record.exception ?? {}) || (request && status ? `${request} → ${asText(status)}` : request);
  return outcome.slice(0, SUMMARY_CHARACTERS);
}

export const pathOf = (url: string): string => url.replace(/^https?:\/\/[^/]*|\?.*/g, '');

/** Such as `POST /api/loans`, which is the same in the browser's record of a request and in the server's. */
export function requestOf(record: LogRecord): string {
  const { method, url } = dataOf(record);
  return method && url ? `${asText(method)} ${pathOf(asText(url))}` : '';
}

export const interactionOf = ({ context }: LogRecord): string =>
  [context?.interaction, context?.element].filter(Boolean).join(' · ');

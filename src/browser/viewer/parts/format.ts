// Times are shown in the reader's own zone.
import { isObject } from '../../../shared/guards/safe-access.js';
import type { Fields, LogRecord } from '../../../shared/record/record.js';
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

const UNITS = [
  ['d', 86_400_000],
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
      ? showMoment(epochMs(iso))
      : `${showDuration(age)} ago`;
}

export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString()} ${noun}${count === 1 ? '' : 's'}`;

/** Any logged value as text. Nothing logged reaches the page in another form. */
export const asText = (value: unknown, indent?: number): string =>
  typeof value === 'string' ? value : (JSON.stringify(value, null, indent) ?? '');

/** A map of fields: neither a list, nor a long number that has kept its digits. */
export const isFields = (value: unknown): value is Fields =>
  isObject(value) && Object.getPrototypeOf(value) === Object.prototype;

export const errorLine = ({ name, message }: Fields): string =>
  [name, message]
    .map((part) => asText(part))
    .filter(Boolean)
    .join(': ');

const SUMMARY_CHARACTERS = 300;

export const titleOf = ({ message, code, logger }: LogRecord): string =>
  (message || code || logger).slice(0, SUMMARY_CHARACTERS);

/** What best tells a record from others of its type. */
export function summaryOf(record: LogRecord): string {
  const data = dataOf(record);
  const summary =
    errorLine(record.exception ?? {}) ||
    (requestOf(record) && requestOf(record) + (data.status ? ` → ${asText(data.status)}` : '')) ||
    Object.entries(data)
      .map(([name, value]) => `${name}=${asText(value)}`)
      .join('  ') ||
    interactionOf(record);
  return summary.slice(0, SUMMARY_CHARACTERS);
}

function dataOf(record: LogRecord): Fields {
  const data = record[record.code ?? ''];
  return isFields(data) ? data : {};
}

/** Such as `POST /api/loans`, which is the same in the browser's record of a request and in the server's. */
export function requestOf(record: LogRecord): string {
  const { method, url } = dataOf(record);
  return method && url ? `${asText(method)} ${asText(url).replace(/^https?:\/\/[^/]*|\?.*/g, '')}` : '';
}

export const interactionOf = ({ context }: LogRecord): string =>
  [context?.interaction, context?.element].filter(Boolean).join(' · ');

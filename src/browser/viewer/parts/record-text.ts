// The short texts that stand for a record in a row or a title.
import type { Fields, LogRecord } from '../../../shared/record/record.js';
import { asText, dataOf } from './fields.js';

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

// What a record that emlog wrote is about. Its data may be anything, since anyone may post one.
import * as browser from '../../../../shared/catalog/browser-types.js';
import * as server from '../../../../shared/catalog/server-types.js';
import type { Fields, LogRecord } from '../../../../shared/record/record.js';
import { hostOf, routeOf, TEXT_CHARACTERS } from './templates.js';

export const REQUESTS_MADE = [browser.requestUnanswered, browser.requestFailed, browser.writeRefused].map(
  ({ code }) => code,
);
const REQUESTS_SERVED: string[] = [server.requestFailed.code, server.errorInRequest.code];

function dataText(record: LogRecord, key: string): string | undefined {
  const value = (record[record.code as keyof LogRecord] as Fields | undefined)?.[key];
  return typeof value === 'string' ? value.slice(0, TEXT_CHARACTERS) : undefined;
}

/** The method and route of a request that failed or was being served, with the host if it is not the page's. */
export function requestOf(record: LogRecord): string | undefined {
  const { code = '', context } = record;
  const url = dataText(record, 'url');
  if (url === undefined || ![...REQUESTS_MADE, ...REQUESTS_SERVED].includes(code)) return undefined;
  const pageHost = REQUESTS_MADE.includes(code) && hostOf(context?.url ?? '');
  const otherHost = pageHost && hostOf(url) !== pageHost ? hostOf(url) : undefined;
  return `${dataText(record, 'method') ?? 'GET'} ${otherHost ?? ''}${dataText(record, 'route') ?? routeOf(url)}`;
}

/** What the user clicked. */
export const elementOf = (record: LogRecord): string | undefined =>
  (record.code === browser.deadClick.code ? dataText(record, 'element') : undefined) ??
  record.context?.element?.slice(0, TEXT_CHARACTERS);

export const pageOf = ({ context }: LogRecord): string | undefined => context?.url && routeOf(context.url);

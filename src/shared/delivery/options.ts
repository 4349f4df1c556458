import { attempt, expectOption } from '../guards/diagnostics.js';
import {
  checkFields,
  FLAG,
  isFunction,
  matches,
  must,
  numberFrom,
  withDefaults,
  type Checks,
} from '../guards/option-checks.js';
import { isLiteral } from '../guards/safe-access.js';

/** HTTP headers, by name. */
export type RequestHeaders = Record<string, string>;

/** Where records are sent, and within what bounds. */
export interface CollectorOptions {
  /** Where browsers send. */
  url?: string;
  /** Where a server sends, besides writing to stdout. Defaults to `EMLOG_COLLECTOR`. */
  serverUrl?: string;
  /** The collector's ingest key, if it asks for one. */
  key?: string;
  /** The type of each request's body. Defaults to `text/plain` in a browser, and else `application/x-ndjson`. */
  contentType?: string;
  /** More headers for each request. A function is asked each time, for a token that expires. Never stored. */
  headers?: RequestHeaders | (() => RequestHeaders | Promise<RequestHeaders>);
  /** `false` leaves `key` and `sentAt` off the URL, for a receiver that refuses parameters it does not know. */
  urlParameters?: boolean;
  /** Bytes that may wait for the collector. The oldest of the least severe go first. Defaults to 5 MB. */
  maxBytes?: number;
  /** How long a record may wait for the collector. Defaults to 7 days. */
  maxAgeMs?: number;
  /** The share of browser sessions that send records below `warn`, from 0 to 1. Defaults to 1. */
  sampleRate?: number;
  /** Copies of one error that a browser sends in 5 s. The rest become a count. Defaults to 5. */
  maxRepeats?: number;
  /** Takes a beacon as delivered, for a collector that cannot drop duplicates. A lost beacon then stays lost. */
  beaconIsFinal?: boolean;
}

export type CollectorSettings = Required<CollectorOptions>;

const DEFAULTS: CollectorSettings = {
  url: '',
  serverUrl: '',
  key: '',
  contentType: '',
  headers: {},
  urlParameters: true,
  maxBytes: 5_000_000,
  maxAgeMs: 604_800_000,
  sampleRate: 1,
  maxRepeats: 5,
  beaconIsFinal: false,
};

export const HTTP_URL = 'an http(s) URL with no credentials';

/** `fetch` refuses a URL that holds credentials. */
export const isHttpUrl = (url: string, base?: string): boolean =>
  !!attempt(() => /^https?:\/\/[^@/]+\//.test(new URL(url, base).href));

const MEDIA_TYPE = /^[\w.+-]+\/[\w.+-]+[ -~]*$/;
const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
const HEADER_VALUE = /^[\t -~\x80-\xff]*$/;

/** A `Headers` or a `Map` has no fields of its own, so it would silently send nothing. */
const areHeaders = (headers: unknown): boolean =>
  isLiteral(headers) &&
  Object.entries(headers as object).every(
    ([name, value]) => HEADER_NAME.test(name) && matches(HEADER_VALUE)(value),
  );

/** Refuses a `collector` object with an unknown key, or a value of the wrong type. */
export function checkCollectorOptions(given: unknown): void {
  const text = must('a string', (value) => typeof value === 'string');
  const amount = numberFrom(0);
  const checks: Checks<CollectorOptions> = {
    url: text,
    serverUrl: text,
    key: text,
    contentType: must('a media type, such as application/json', matches(MEDIA_TYPE)),
    headers: must(
      'an object of header names and values, or a function',
      (headers) => isFunction(headers) || areHeaders(headers),
    ),
    urlParameters: FLAG,
    maxBytes: amount,
    maxAgeMs: amount,
    sampleRate: numberFrom(0, 1),
    maxRepeats: amount,
    beaconIsFinal: FLAG,
  };
  checkFields(given, checks, 'collector');
}

/** Fills in the defaults of the `collector` option. Its URL is checked here, so that every build checks it. */
export function collectorSettings(collector?: string | CollectorOptions): CollectorSettings {
  const settings = withDefaults(DEFAULTS, typeof collector === 'string' ? { url: collector } : collector);
  expectOption(isHttpUrl(settings.url, 'http://page'), 'collector.url', HTTP_URL);
  return settings;
}

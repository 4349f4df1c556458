import { expectOption } from '../../shared/guards/diagnostics.js';
import {
  checkFields,
  listOf,
  matches,
  must,
  type Check,
  type Checks,
} from '../../shared/guards/option-checks.js';
import { isObject } from '../../shared/guards/safe-access.js';
import { LINE_LIMITS, type LineLimits } from '../../shared/wire/batch.js';
import type { CatalogFile } from '../../shared/wire/read-api.js';
import type { Store } from './stores/store.js';

/** What one request, or one client, may send. */
export interface CollectorLimits extends LineLimits {
  /** Of a request body, before and after gzip. Defaults to 8 MiB. */
  bodyBytes?: number;
  /** How long a body may take to arrive. Defaults to 120 seconds. */
  bodyTimeoutMs?: number;
  /** From one address, where a KiB also counts as a record. Defaults to 600,000, and to no limit for the collector's own machine. */
  recordsPerMinute?: number;
}

/** How much a searchable store keeps. `Infinity` lifts a bound. */
export interface Retention {
  /** Counted from receipt. Defaults to 30. */
  days?: number;
  /** Of the records. Defaults to 10 GiB. */
  bytes?: number;
  /** Of the source maps. The earliest releases go first, and never an app's latest. Defaults to 2 GiB. */
  sourceMapBytes?: number;
}

/** Where to tell of new error groups and regressions. */
export interface AlertOptions {
  /** A webhook, such as Slack's. Each alert is posted to it as JSON. */
  url: string;
  /** Where people reach the collector, up to `/v1`. With it, an alert links to the viewer. */
  publicUrl?: string;
}

/** The options of `createCollector`. */
export interface CreateCollectorOptions {
  /** `sqlite:FILE`, `file:PATH`, `stdout`, or a store of your own. Defaults to `sqlite:emlog.db`. */
  store?: string | Store;
  /** The bearer token for reading, erasing and changing, or several. With no token, the collector only ingests. */
  token?: string | string[];
  /** A bearer token that can only read, or several. */
  readToken?: string | string[];
  /** If given, a sender must give one of these as `?key=`. */
  keys?: string[];
  /** If given, pages of other origins may not post. */
  origins?: string[];
  /** How many proxies of yours stand in front, each adding to `X-Forwarded-For`. Defaults to 0. */
  trustProxy?: number;
  /** What stands before `/v1` in the paths that the collector is handed, such as `/api/logs`. */
  basePath?: string;
  /** What `emlog catalog` writes, or the paths of such files. */
  catalogs?: (string | CatalogFile)[];
  limits?: CollectorLimits;
  retention?: Retention;
  alerts?: AlertOptions;
}

export const DEFAULT_LIMITS: Required<CollectorLimits> = {
  ...LINE_LIMITS,
  bodyBytes: 8 * 1024 ** 2,
  bodyTimeoutMs: 120_000,
  recordsPerMinute: 600_000,
};

export const DEFAULT_RETENTION: Required<Retention> = {
  days: 30,
  bytes: 10 * 1024 ** 3,
  sourceMapBytes: 2 * 1024 ** 3,
};

const positive = must('a number above 0', (value) => typeof value === 'number' && value > 0);
const numbersLike =
  (defaults: object): Check =>
  (value, name) =>
    checkFields(value, Object.fromEntries(Object.keys(defaults).map((key) => [key, positive])), name);

const TOKENS = must('a non-empty string of visible ASCII characters, or a list of such', (given) =>
  [given].flat().every(matches(/^[!-~]+$/)),
);

export const tokensOf = (given: string | string[] = []): string[] => [given].flat();

function isPlainUrl(given: unknown): given is string {
  const url = typeof given === 'string' && URL.canParse(given) && new URL(given);
  return url && /^https?:$/.test(url.protocol) && !url.username && !url.password;
}

const WEBHOOK = must('an http or https URL with no user or password', isPlainUrl);
/** Alerts show this URL, so it must have no room for a token. */
const PUBLIC_URL = must(
  'an http or https URL with no user, password, query or fragment',
  (given) => isPlainUrl(given) && !/[?#\s]/.test(given),
);

const CHECKS: Checks<CreateCollectorOptions> = {
  store: must(
    'a string such as sqlite:FILE, or an object with append, check and close',
    (store) => typeof store === 'string' || (isObject(store) && store.append && store.check && store.close),
  ),
  token: TOKENS,
  readToken: TOKENS,
  keys: listOf('non-empty strings', matches(/./)),
  origins: listOf('origins such as https://app.example.com', matches(/^[\w+.-]+:\/\/[^/*\s]+\/?$/)),
  trustProxy: must(
    'the number of proxies in front',
    (count) => Number.isInteger(count) && Number(count) >= 0,
  ),
  basePath: must('a path such as /api/logs', matches(/^(\/[^?#]*)?$/)),
  catalogs: listOf('catalogs or paths', (catalog) => typeof catalog === 'string' || isObject(catalog)),
  limits: numbersLike(DEFAULT_LIMITS),
  retention: numbersLike(DEFAULT_RETENTION),
  alerts(value, name) {
    checkFields(value, { url: WEBHOOK, publicUrl: PUBLIC_URL }, name);
    WEBHOOK((value as AlertOptions).url, `${name}.url`);
  },
};

export function checkOptions(options: CreateCollectorOptions): void {
  checkFields(options, CHECKS);
  const isShared = tokensOf(options.readToken).some((token) => tokensOf(options.token).includes(token));
  expectOption(!isShared, 'readToken', 'different from token');
}

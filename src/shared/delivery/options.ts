import { attempt, expectOption } from '../diagnostics.js';

/** Where records are sent, and within what bounds. */
export interface CollectorOptions {
  /** Where browsers send. */
  url?: string;
  /** Where a server sends, besides writing to stdout. Defaults to `EMLOG_COLLECTOR`. */
  serverUrl?: string;
  /** The collector's ingest key, if it asks for one. */
  key?: string;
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
  maxBytes: 5_000_000,
  maxAgeMs: 604_800_000,
  sampleRate: 1,
  maxRepeats: 5,
  beaconIsFinal: false,
};

/** `fetch` refuses a URL that holds credentials. */
export const isHttpUrl = (url: string, base?: string): boolean =>
  !!attempt(() => /^https?:\/\/[^@/]+\//.test(new URL(url, base).href));

/** Checks the `collector` option, the same way on every platform, and fills in the defaults. */
export function collectorSettings(collector: string | CollectorOptions = {}): CollectorSettings {
  const given: Record<string, unknown> =
    typeof collector === 'string' ? { url: collector } : { ...collector };
  for (const [name, value] of Object.entries({ ...DEFAULTS, ...given })) {
    const standard = DEFAULTS[name as keyof CollectorSettings];
    const type = typeof standard;
    expectOption(name in DEFAULTS, `collector.${name}`, 'a known option');
    expectOption(typeof (given[name] = value ?? standard) === type, `collector.${name}`, `a ${type}`);
    expectOption(type !== 'number' || (given[name] as number) >= 0, `collector.${name}`, '0 or more');
  }
  const settings = given as CollectorSettings;
  expectOption(settings.sampleRate <= 1, 'collector.sampleRate', '1 or less');
  expectOption(isHttpUrl(settings.url, 'http://page'), 'collector.url', 'an http(s) URL with no credentials');
  return settings;
}

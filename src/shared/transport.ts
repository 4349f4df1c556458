import type { RecordType } from './catalog/define.js';
import type { LoggerOptions } from './options.js';
import type { Fields, Severity } from './record.js';
import type { Scope } from './scope.js';

/** Whether a browser may store and send records: `pending` keeps them in memory, `denied` erases them. */
export type Consent = 'granted' | 'pending' | 'denied';

/** A destination for records. One that throws or rejects harms neither the app nor the others. */
export interface Transport {
  /** Takes one record as final, redacted JSON with no newline. */
  write(line: string, severity: Severity): unknown;
  /** Settles once all that was written is safe. Returning `false` or rejecting says that it is not. */
  flush?(): unknown;
  close?(): unknown;
  setConsent?(consent: Consent): unknown;
}

/** What has become of the records of one `createLogger` call, children included. */
export interface Stats {
  /** Handed to the transports. */
  logged: number;
  /** Acknowledged by the collector. */
  delivered: number;
  /** Waiting for the collector. */
  queued: number;
  /** Given up, by reason. */
  dropped: Record<string, number>;
}

/** What the logger lends to the default transports. */
export interface TransportHost {
  options: LoggerOptions;
  /** The live counters behind `log.stats()`. */
  stats: Stats;
  /** Logs a record about logging itself, past the level and the processors. */
  report(type: RecordType, data: Fields): void;
}

/** All that differs between a browser, Node and an edge runtime. */
export interface Platform {
  /** The scope of what is logged outside any request or job: the page's, or the process's. */
  baseScope(): Scope;
  /** Level rules from the environment, which outrank the `level` option. */
  levels?: string | null;
  transports(host: TransportHost): Transport[];
}

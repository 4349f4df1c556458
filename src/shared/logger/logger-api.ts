import type { DataOf, RecordType } from '../catalog/define.js';
import type { Fields, Severity } from '../record/record.js';
import type { Stats } from '../record/stats.js';
import type { Consent } from '../record/transport.js';
import type { LoggerOptions } from './options.js';

/** Takes a message, data and an error, in any order. `%s` and its kin are filled in as the console does. */
export type LogMethod = (...args: unknown[]) => void;

/** What a child adds to its records. Any other key joins `context`. */
export interface Bindings {
  logger?: string;
  userId?: string | number;
  instanceId?: string | number;
  /** 32 hex digits or a UUID. An id of another shape is kept as `context.externalId`. */
  correlationId?: string;
  context?: Fields;
  /** Holds back records from this severity up to the level, and writes them if an error follows. */
  hold?: Severity;
  [field: string]: unknown;
}

type EmitArguments<Data> = undefined extends Data
  ? [data?: Data, error?: unknown]
  : [data: Data, error?: unknown];

/** A logger on which `info` and above need a catalog type. Every logger is at least this. */
export interface StrictLogger {
  /** Logs a record of a catalog type, with its data and what was thrown, if anything. */
  emit<Type extends RecordType>(type: Type, ...rest: EmitArguments<DataOf<Type>>): void;
  /** Logs a free message. Its fields go to `context`, as strings. */
  trace: LogMethod;
  /** Logs a free message. Its fields go to `context`, as strings. */
  debug: LogMethod;
  /** A logger that adds a name, ids or context to its records. */
  child(bindings: Bindings): this;
  /** A child whose records carry `context.durationMs`, counted from now. */
  timer(): this;
  /** Sets the user of this page or this request. `null` clears it. */
  setUser(userId: string | number | null | undefined): void;
  /** The least severity that this logger writes, by the rules for its name. */
  getLevel(): Severity | 'silent';
  /** Replaces the level rules, for this logger's whole family: `debug`, or `warn,shop.db.*=debug`. */
  setLevel(level: NonNullable<LoggerOptions['level']>): void;
  /** Whether a record of this severity would be written or held. */
  isEnabled(severity: Severity): boolean;
  /** Says whether a browser may store and send records. */
  setConsent(consent: Consent): void;
  /** What has become of the records so far. */
  stats(): Stats;
  /** True once every transport has every record; false if one failed, or at the timeout (5 s). */
  flush(timeoutMs?: number): Promise<boolean>;
  /** Flushes, then closes the transports of this logger's whole family. */
  close(timeoutMs?: number): Promise<boolean>;
}

/** A logger. No log call throws, changes its arguments or waits for the network. */
export interface Logger extends StrictLogger {
  /** Logs a free message under the code `puilog001`. */
  info: LogMethod;
  /** Logs a free message under the code `puilog001`. */
  warn: LogMethod;
  /** Logs a free message under the code `puilog001`. */
  error: LogMethod;
  /** Logs an `error` with `context.fatal`, and flushes at once. */
  fatal: LogMethod;
}

export interface CreateLogger {
  /** Makes a logger on which `info` and above need a catalog type. Throws on bad configuration. */
  (options: LoggerOptions & { strict: true }): StrictLogger;
  /** Makes a logger that browser code and server code can share. Throws on bad configuration. */
  (options: LoggerOptions): Logger;
}

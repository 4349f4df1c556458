import { checkCollectorOptions, type CollectorOptions } from '../delivery/options.js';
import { checkLimits } from '../encode/limits.js';
import type { EncodingOptions } from '../encode/encoder.js';
import {
  ANY,
  checkFields,
  FLAG,
  isFunction,
  listOf,
  matches,
  must,
  OBJECT,
  TEXT,
  type Checks,
} from '../guards/option-checks.js';
import { isObject } from '../guards/safe-access.js';
import { isSeverity, type Draft, type Fields, type Severity } from '../record/record.js';
import type { Consent, Transport } from '../record/transport.js';

/** Changes a record in place, returns another, or drops it by returning `null` or `false`. */
export type Processor = (record: Draft) => Draft | null | false | void;

/** The options of `createLogger`. */
export interface LoggerOptions extends EncodingOptions {
  /** Who owns the app. */
  team: string;
  appName: string;
  appVersion: string;
  /** Where a log platform files the records, such as `pui`. */
  index?: string;
  /** The dotted name of the emitter. Defaults to `appName`. */
  logger?: string;
  /** The least severity written, or rules by logger name such as `warn,shop.db.*=debug`. Defaults to `info`. */
  level?: Severity | 'silent' | (string & {});
  /** Holds back records from this severity up to the level, and writes them if an error follows. */
  hold?: Severity;
  /** Fields for every record. Their values are written as strings. */
  context?: Fields;
  /** Makes a free message at `info` or above a type error. */
  strict?: boolean;
  collector?: string | CollectorOptions;
  /** The consent that a browser starts with. Defaults to `granted`. */
  consent?: Consent;
  /** Writes every line to stdout at once, rather than gathering those of one tick. */
  sync?: boolean;
  processors?: Processor[];
  /** Replaces the default transports. A function is given the defaults, to add to them. */
  transports?: Transport[] | ((defaults: Transport[]) => Transport[]);
}

export const CONSENT = /* @__PURE__ */ must(
  'granted, pending or denied',
  /* @__PURE__ */ matches(/^(granted|pending|denied)$/),
);

/**
 * The checks that every build makes, a page's production build included. These values often differ between
 * deployments, and a bad one would have every record rejected, or sent without consent. `redact`, `level` and
 * the collector's URL are checked in every build too, where they are read.
 */
export function checkEssentialOptions(options: LoggerOptions): void {
  for (const name of ['team', 'appName', 'appVersion'] as const) TEXT(options?.[name], name);
  if (options.consent !== undefined) CONSENT(options.consent, 'consent');
}

/** Refuses an unknown option, or one of the wrong type. */
export function checkOptions(options: LoggerOptions): void {
  const checks: Checks<LoggerOptions> = {
    team: TEXT,
    appName: TEXT,
    appVersion: TEXT,
    index: TEXT,
    logger: TEXT,
    level: ANY,
    hold: must('a severity', isSeverity),
    context: OBJECT,
    strict: FLAG,
    sync: FLAG,
    collector: (value, name) => (isObject(value) ? checkCollectorOptions(value) : TEXT(value, name)),
    consent: CONSENT,
    redact: ANY,
    limits: checkLimits,
    serializers: OBJECT,
    processors: listOf('functions', isFunction),
    transports: ANY,
  };
  checkFields(options, checks);
}

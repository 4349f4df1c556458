import type { CollectorOptions } from './delivery/options.js';
import { expectOption } from './diagnostics.js';
import type { EncodingOptions } from './encode/values.js';
import { isObject } from './fields.js';
import { rankOf, type Draft, type Fields, type Severity } from './record.js';
import type { Consent, Transport } from './transport.js';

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

type Rule = [isValid: (value: unknown) => unknown, expected: string];

const isFunction = (value: unknown): boolean => typeof value === 'function';

const NAME: Rule = [(value) => typeof value === 'string' && value, 'a non-empty string'];
const FLAG: Rule = [(value) => typeof value === 'boolean', 'true or false'];
const OBJECT: Rule = [isObject, 'an object'];
/** The module that reads such an option checks its inside. */
const ANY: Rule = [() => true, ''];

const RULES: Record<keyof LoggerOptions, Rule> = {
  team: NAME,
  appName: NAME,
  appVersion: NAME,
  index: NAME,
  logger: NAME,
  level: NAME,
  hold: [(value) => rankOf(value) >= 0, 'a severity'],
  context: OBJECT,
  strict: FLAG,
  sync: FLAG,
  collector: [(value) => isObject(value) || NAME[0](value), 'a URL or an object'],
  consent: ANY,
  redact: ANY,
  limits: OBJECT,
  serializers: OBJECT,
  processors: [(value) => Array.isArray(value) && value.every(isFunction), 'an array of functions'],
  transports: ANY,
};

export function checkOptions(options: LoggerOptions): void {
  const given = { team: '', appName: '', appVersion: '', ...(options as Partial<LoggerOptions>) };
  for (const [name, value] of Object.entries(given)) {
    const rule = RULES[name as keyof LoggerOptions] as Rule | undefined;
    expectOption(rule, name, 'a known option');
    const isLeftOut = value === undefined && !/^(team|app)/.test(name);
    expectOption(isLeftOut || rule[0](value), name, rule[1]);
  }
  checkConsent(options.consent ?? 'granted');
}

export function checkConsent(consent: Consent): void {
  expectOption(/^(granted|pending|denied)$/.test(consent), 'consent', 'granted, pending or denied');
}

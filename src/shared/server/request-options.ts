import { expectOption } from '../diagnostics.js';
import { isObject } from '../fields.js';
import type { StrictLogger } from '../logger-api.js';
import type { SpanContext } from './trace-context.js';

/** The options of `requestLogger` and `withRequestLog`. */
export interface RequestLogOptions<Incoming = Request> {
  /** Where a caller's id may be, best first. Defaults to `traceparent`, `X-Correlation-Id`, `X-Request-Id`. */
  idHeaders?: readonly string[];
  /** Whether to adopt a caller's id, for all requests or for each. Defaults to true. */
  trust?: boolean | ((request: Incoming) => boolean);
  /** The response header that carries the id, or `false` for none. Defaults to `X-Correlation-Id`. */
  responseHeader?: string | false;
  /** Whether to hand the id to the page in `Server-Timing`. Defaults to true. */
  serverTiming?: boolean;
  /** Paths whose access record is written at `trace` unless they fail, such as `/health` or `/^\/assets\//`. */
  quiet?: readonly (string | RegExp)[];
  /** Uses a tracer's ids rather than ours: `() => trace.getActiveSpan()?.spanContext()`. */
  activeSpan?: () => SpanContext | undefined;
}

type Rule = [isValid: (value: unknown) => boolean, expected: string];

const isBoolean = (value: unknown): boolean => typeof value === 'boolean';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isHeaderName = (value: unknown): boolean => typeof value === 'string' && /^[\w.-]+$/.test(value);
const isPath = (value: unknown): boolean =>
  value instanceof RegExp || (typeof value === 'string' && value.startsWith('/'));

const RULES: Record<keyof RequestLogOptions, Rule> = {
  idHeaders: [(value) => Array.isArray(value) && value.every(isHeaderName), 'an array of header names'],
  trust: [(value) => isBoolean(value) || isFunction(value), 'true, false or a function'],
  responseHeader: [(value) => value === false || isHeaderName(value), 'a header name or false'],
  serverTiming: [isBoolean, 'true or false'],
  quiet: [
    (value) => Array.isArray(value) && value.every(isPath),
    'an array of RegExps and paths like /health',
  ],
  activeSpan: [isFunction, 'a function'],
};

export function checkRequestLogOptions(options: object): void {
  expectOption(isObject(options), 'options', 'an object');
  for (const [name, value] of Object.entries(options)) {
    expectOption(Object.hasOwn(RULES, name), name, 'a known option');
    const [isValid, expected] = RULES[name as keyof RequestLogOptions];
    expectOption(value === undefined || isValid(value), name, expected);
  }
}

export function checkLogger(log: StrictLogger): void {
  expectOption(isFunction(log?.emit) && isFunction(log.timer), 'log', 'a logger from createLogger');
}

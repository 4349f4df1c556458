import { expectOption } from '../guards/diagnostics.js';
import {
  checkFields,
  FLAG,
  FUNCTION,
  isFunction,
  listOf,
  matches,
  must,
  type Checks,
} from '../guards/option-checks.js';
import type { StrictLogger } from '../logger/logger-api.js';
import type { SpanContext } from './trace-context.js';

/** The options of `requestLogger` and `withRequestLog`. */
export interface RequestLogOptions<Incoming = Request> {
  /** Where a caller's id may be, best first. Defaults to `traceparent`, `X-Correlation-Id`, `X-Request-Id`. */
  idHeaders?: readonly string[];
  /** Whether to adopt a caller's id, for all requests or for each. Defaults to true. */
  trust?: boolean | ((request: Incoming) => boolean);
  /** The response header that carries the id, or `false` for neither it nor `X-Emlog-Error`. Defaults to `X-Correlation-Id`. */
  responseHeader?: string | false;
  /** Whether to hand the id to the page in `Server-Timing`. Defaults to true. */
  serverTiming?: boolean;
  /** Paths whose access record is written at `trace` unless they fail, such as `/health` or `/^\/assets\//`. */
  quiet?: readonly (string | RegExp)[];
  /** Adds the client's address to the access record: the socket's if true, or else what the function gives. */
  clientAddress?: boolean | ((request: Incoming) => string | null | undefined);
  /** Uses a tracer's ids rather than ours: `() => trace.getActiveSpan()?.spanContext()`. */
  activeSpan?: () => SpanContext | undefined;
}

const isHeaderName = matches(/^[\w.-]+$/);
const isPath = (value: unknown): boolean => value instanceof RegExp || matches(/^\//)(value);

export function checkRequestLogOptions(options: object): void {
  const FLAG_OR_FUNCTION = must(
    'true, false or a function',
    (value) => typeof value === 'boolean' || isFunction(value),
  );
  const checks: Checks<RequestLogOptions> = {
    idHeaders: listOf('header names', isHeaderName),
    trust: FLAG_OR_FUNCTION,
    responseHeader: must('a header name or false', (value) => value === false || isHeaderName(value)),
    serverTiming: FLAG,
    quiet: listOf('RegExps and paths like /health', isPath),
    clientAddress: FLAG_OR_FUNCTION,
    activeSpan: FUNCTION,
  };
  checkFields(options, checks);
}

export function checkLogger(log: StrictLogger): void {
  expectOption(isFunction(log?.emit) && isFunction(log.timer), 'log', 'a logger from createLogger');
}

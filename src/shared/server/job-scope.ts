import { ANY, checkFields, FUNCTION, type Checks } from '../guards/option-checks.js';
import { isObject, merge, optionalText } from '../guards/safe-access.js';
import type { StrictLogger } from '../logger/logger-api.js';
import type { Fields } from '../record/record.js';
import { ID_HEADERS, newScope, offerId, readInbound, type ReadHeader } from './new-scope.js';
import { checkLogger } from './request-options.js';
import { currentScope, scopeStorage, tieToScope, type ServerScope } from './storage.js';
import type { SpanContext } from './trace-context.js';

/** What the records of a job have in common. */
export interface ScopeOptions {
  /** 32 hex digits or a UUID. An id of another shape is kept as `context.externalId`. */
  correlationId?: string | null;
  /** The headers of a message or a request, such as `correlationHeaders` made, to take the id from. */
  headers?: { get(name: string): unknown } | Fields | null;
  userId?: string | number | null;
  instanceId?: string | number | null;
  context?: Fields;
  /** Uses a tracer's ids rather than ours: `() => trace.getActiveSpan()?.spanContext()`. */
  activeSpan?: () => SpanContext | undefined;
}

/** What comes with a message is taken as it is: a strange one must not stop the consumer. */
const CHECKS: Checks<ScopeOptions> = {
  correlationId: ANY,
  headers: ANY,
  userId: ANY,
  instanceId: ANY,
  context: ANY,
  activeSpan: FUNCTION,
};

/**
 * Runs a job or a queue consumer in a scope of its own, and returns what it returns. Within another scope
 * it goes on with that one's id, user and context, unless it is given `correlationId` or `headers`.
 */
export function withScope<Log extends StrictLogger, Result>(
  log: Log,
  options: ScopeOptions,
  work: (log: Log) => Result,
): Result {
  checkLogger(log);
  checkFields(options, CHECKS);
  FUNCTION(work, 'work');

  // A queue often runs one user's job from another's request, so either key starts a new scope, even with no value.
  const outer = 'correlationId' in options || 'headers' in options ? undefined : currentScope(log);
  const scope = outer ? continueScope(outer, options) : startScope(options);
  if ('userId' in options) scope.userId = optionalText(options.userId);
  if ('instanceId' in options) scope.instanceId = optionalText(options.instanceId);
  return scopeStorage().run(scope, () => work(tieToScope(log, scope)));
}

function startScope({ correlationId, headers, activeSpan, context }: ScopeOptions): ServerScope {
  const inbound = {};
  if (correlationId) offerId(inbound, optionalText(correlationId) ?? '');
  const fromHeaders = isObject(headers) ? readInbound(headerReader(headers), ID_HEADERS) : {};
  return newScope({ ...fromHeaders, ...inbound }, activeSpan, context && merge(context));
}

function continueScope(outer: ServerScope, { activeSpan, context }: ScopeOptions): ServerScope {
  const scope = newScope(outer, activeSpan ?? outer.trace?.span, merge(outer.context, context));
  // The held records are shared, so that an error in either scope releases what led up to it.
  outer.held ??= [];
  return Object.assign(scope, {
    userId: outer.userId,
    instanceId: outer.instanceId,
    held: outer.held,
    onError: outer.onError,
    request: outer.request,
  });
}

/** Queues give headers as a plain object, in any case, and Kafka gives their values as buffers. */
function headerReader(headers: Fields): ReadHeader {
  return (name) =>
    optionalText(
      typeof headers.get === 'function'
        ? headers.get(name)
        : Object.entries(headers).find(([key]) => key.toLowerCase() === name)?.[1],
    );
}

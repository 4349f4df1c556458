import { attempt } from '../guards/diagnostics.js';
import { isObject, keysOf, merge, optionalText, read, setField } from '../guards/safe-access.js';
import { MAX_EXTERNAL_ID_LENGTH, toCorrelationId } from '../record/ids.js';
import { isSeverity, RANK, type Fields } from '../record/record.js';
import { SCOPE, type Scope } from '../record/scope.js';
import type { Bindings } from './logger-api.js';

/** What one logger adds to its records. It outranks the scope. */
export interface Bound {
  logger: string;
  correlationId?: string;
  instanceId?: string;
  userId?: string;
  context?: Fields;
  /** The least rank that is held back rather than discarded. */
  holdFrom: number;
  /** When a timer started, by `performance.now()`. */
  startedAt?: number;
  /** The scope that it is tied to, which it uses whatever is running. */
  scope?: Scope;
}

/** Bindings often come from a request, so an odd value is converted or moved to the context, and never refused. */
export function bind(parent: Bound, bindings: Bindings): Bound {
  let { logger, correlationId, instanceId, userId, holdFrom } = parent;
  let added: Fields | undefined;
  for (const key of keysOf(bindings)) {
    const value = read(bindings, key);
    if (value == null) continue;
    if (key === 'logger') logger = optionalText(value) || logger;
    else if (key === 'userId') userId = optionalText(value);
    else if (key === 'instanceId') instanceId = optionalText(value);
    else if (key === 'hold' && isSeverity(value)) holdFrom = RANK[value];
    else if (key === 'context' && isObject(value)) added = merge(added, value);
    else if (key === 'correlationId') {
      const id = toCorrelationId(value);
      if (id) correlationId = id;
      else added = merge(added, { externalId: optionalText(value)?.slice(0, MAX_EXTERNAL_ID_LENGTH) });
    } else {
      added ??= {};
      setField(added, key, value);
    }
  }
  const context = overlay(parent.context, added);
  const scope = attempt(() => (bindings as { [SCOPE]?: Scope })[SCOPE]) ?? parent.scope;
  return { logger, correlationId, instanceId, userId, context, holdFrom, startedAt: parent.startedAt, scope };
}

/** One context over another. Contexts are never changed, so one that stands alone is not copied. */
export const overlay = (under?: Fields, over?: Fields): Fields | undefined =>
  under && over ? merge(under, over) : (under ?? over);

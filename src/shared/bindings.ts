import { attempt } from './diagnostics.js';
import { merge, optionalText, read } from './fields.js';
import { toCorrelationId } from './ids.js';
import type { Bindings } from './logger-api.js';
import { rankOf, type Fields } from './record.js';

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
}

const MAX_EXTERNAL_ID_LENGTH = 128;

/** Bindings often come from a request, so a strange one is kept as well as it can be, and never refused. */
export function bind(parent: Bound, bindings: Bindings): Bound {
  const bound = { ...parent };
  const addContext = (fields: unknown): void => {
    bound.context = merge(bound.context, Object(fields));
  };
  for (const key of attempt(() => Object.keys(bindings)) ?? []) {
    const value = read(bindings, key);
    if (value == null) continue;
    if (key === 'logger' || key === 'userId' || key === 'instanceId') {
      bound[key] = optionalText(value) || bound[key]!;
    } else if (key === 'correlationId') {
      const id = toCorrelationId(value);
      if (id) bound.correlationId = id;
      else addContext({ externalId: optionalText(value)?.slice(0, MAX_EXTERNAL_ID_LENGTH) });
    } else if (key === 'hold' && rankOf(value) >= 0) {
      bound.holdFrom = rankOf(value);
    } else {
      addContext(key === 'context' && typeof value === 'object' ? value : { [key]: value });
    }
  }
  return bound;
}

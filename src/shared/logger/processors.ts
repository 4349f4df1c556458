import { warnOnce } from '../guards/diagnostics.js';
import { isLiteral, isObject, merge, optionalText } from '../guards/safe-access.js';
import { toCorrelationId } from '../record/ids.js';
import { CODE, rankOf, type Draft } from '../record/record.js';
import type { Processor } from './options.js';

/** The draft as the processors leave it, or undefined if one drops it. It is always fit to be a record. */
export function runProcessors(original: Draft, processors: Processor[]): Draft | undefined {
  // Copies, so that a processor that sets a field changes neither the caller's data nor a logger's context.
  let draft: Draft = {
    ...original,
    data: isLiteral(original.data) ? merge(original.data) : original.data,
    context: merge(original.context),
  };
  for (const processor of processors) {
    try {
      const result = processor(draft);
      if (result === null || result === false) return undefined;
      if (isObject(result)) draft = result as Draft;
    } catch (thrown) {
      warnOnce('a processor threw', thrown);
    }
  }
  return {
    severity: rankOf(draft.severity) < 0 ? original.severity : draft.severity,
    code: CODE.test(draft.code!) ? draft.code : original.code,
    message: optionalText(draft.message),
    logger: optionalText(draft.logger) || original.logger,
    correlationId: toCorrelationId(draft.correlationId) ?? original.correlationId,
    instanceId: optionalText(draft.instanceId),
    userId: optionalText(draft.userId),
    data: draft.data,
    context: merge(draft.context),
    exception: draft.exception,
  };
}

import { warnOnce } from '../guards/diagnostics.js';
import { isLiteral, isObject, merge, optionalText } from '../guards/safe-access.js';
import { toCorrelationId } from '../record/ids.js';
import { CODE, isSeverity, type Draft } from '../record/record.js';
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
      if (result instanceof Promise) {
        warnOnce('a processor may not be async');
        result.catch((thrown) => warnOnce('a processor threw', thrown));
      } else if (isObject(result)) draft = result as Draft;
    } catch (thrown) {
      warnOnce('a processor threw', thrown);
    }
  }
  return {
    severity: isSeverity(draft.severity) ? draft.severity : original.severity,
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

/**
 * One of the logger's own reports, without what the processors remove from records. They cannot drop it, or
 * change its type or its counts. If one tries to drop it, or throws, there is no telling what it would have
 * removed, so the report goes without its context.
 */
export function screenReport(report: Draft, processors: Processor[]): Draft {
  const droppingOnThrow = processors.map((processor): Processor => (record) => {
    try {
      return processor(record);
    } catch {
      return null;
    }
  });
  const { severity, code, message, data } = report;
  // The counts are nested, so a shallow copy would not protect them.
  const copy = { ...report, data: JSON.parse(JSON.stringify(data)) as Draft['data'] };
  const screened = runProcessors(copy, droppingOnThrow) ?? { ...report, context: undefined };
  return { ...screened, severity, code, message, data };
}

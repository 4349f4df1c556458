// The logger that users hold. It checks the level, drafts a record, and submits it to the pipeline.
import { invalidPaths } from '../catalog/check-data.js';
import type { RecordType } from '../catalog/define.js';
import { FREE_MESSAGE_CODE } from '../catalog/logger-types.js';
import { warnOnce } from '../guards/diagnostics.js';
import { merge, optionalText, sharedKeys } from '../guards/safe-access.js';
import { millisecondsSince } from '../record/duration.js';
import { CODE, isSeverity, RANK, rankOf, SEVERITIES, type Draft, type Fields } from '../record/record.js';
import { SCOPE, type Scope } from '../record/scope.js';
import { countDrop } from '../record/stats.js';
import { readArguments, readTypedArguments } from './arguments.js';
import { bind, overlay, type Bound } from './bindings.js';
import { FAMILY, type Family } from './family.js';
import { leastRankFor, levelsFromEnvironment, parseLevels, SILENT_RANK, type LevelRules } from './levels.js';
import type { Bindings, Logger, LogMethod } from './logger-api.js';
import { checkEssentialOptions, CONSENT, type LoggerOptions } from './options.js';
import { createPipeline } from './pipeline.js';
import type { Platform } from './platform.js';

/** A getter, processor or transport may log, but what that logs may not: it could go on for ever. */
const MAX_NESTED_CALLS = 2;

/** What each runtime's `createLogger` calls. Throws on bad configuration. */
export function buildLogger(options: LoggerOptions, platform: Platform): Logger {
  platform.checkOptions?.(options);
  checkEssentialOptions(options);
  let rules = [...parseLevels(options.level ?? 'info'), ...levelsFromEnvironment(platform.levels)];
  const isSilent = (loggerName: string): boolean => leastRankFor(loggerName, rules) === SILENT_RANK;
  const pipeline = createPipeline(options, platform, isSilent);
  const { outputs, stats } = pipeline;
  const family: Family = { options, scope: pipeline.scope };
  let nestedCalls = 0;

  const setConsent: Logger['setConsent'] = (consent) => {
    CONSENT(consent, 'consent');
    family.options = { ...options, consent };
    outputs.setConsent(consent);
  };

  const flush: Logger['flush'] = (timeoutMs) => {
    family.beforeFlush?.();
    return outputs.flush(timeoutMs);
  };

  const close: Logger['close'] = (timeoutMs) => {
    family.beforeFlush?.();
    family.isClosed = true;
    return outputs.close(timeoutMs);
  };

  const setLevel: Logger['setLevel'] = (level) => {
    rules = parseLevels(level);
  };

  const snapshot: Logger['stats'] = () => ({ ...stats, dropped: { ...stats.dropped } });

  function loggerFor(bound: Bound): Logger {
    // Worked out again only when the rules, or the scope's context, are replaced.
    let rulesSeen: LevelRules | undefined;
    let writeFrom = SILENT_RANK;
    let scopeContextSeen: Fields | undefined;
    let context = bound.context;

    function isEnabled(rank: number): boolean {
      if (rulesSeen !== rules) {
        rulesSeen = rules;
        writeFrom = leastRankFor(bound.logger, rules);
      }
      return rank >= writeFrom || (rank >= bound.holdFrom && writeFrom !== SILENT_RANK);
    }

    /** Logs a record of a type, or a free message if there is none. */
    function log(rank: number, args: unknown[], type?: RecordType): void {
      if (nestedCalls === MAX_NESTED_CALLS) return countDrop(stats, 'recursion');
      nestedCalls++;
      try {
        const scope = bound.scope ?? pipeline.scope();
        if (scope.context !== scopeContextSeen) {
          scopeContextSeen = scope.context;
          context = overlay(scope.context, bound.context);
        }
        const draft: Draft = {
          severity: SEVERITIES[rank]!,
          code: type?.code,
          message: optionalText(type?.message),
          logger: bound.logger,
          correlationId: bound.correlationId ?? scope.correlationId,
          instanceId: bound.instanceId ?? scope.instanceId,
          userId: bound.userId ?? scope.userId,
          data: undefined,
          context,
          exception: undefined,
        };
        if (type) readTypedArguments(draft, args);
        else readArguments(draft, args, pipeline.encoder);
        completeContext(draft, bound, type);
        pipeline.submit(draft, scope, rank < writeFrom, type);
      } catch (thrown) {
        countDrop(stats, 'unwritable');
        warnOnce('a record could not be written', thrown);
      } finally {
        nestedCalls--;
      }
    }

    const methodFor =
      (rank: number): LogMethod =>
      (...args) => {
        if (isEnabled(rank)) log(rank, args);
      };
    const child = (bindings: Bindings): Logger => loggerFor(bind(bound, bindings));

    const logger: Logger & { [SCOPE]?: Scope; [FAMILY]?: Family } = {
      emit(type: RecordType, ...args: unknown[]) {
        const rank = rankOfType(type);
        if (rank === undefined) {
          // This is often a typo in a catalog key, which plain JavaScript lets through. The data is kept.
          if (isEnabled(RANK.error))
            log(RANK.error, ['emit was not given a catalog type', { type }, ...args]);
        } else if (isEnabled(rank)) log(rank, args, type);
      },
      trace: methodFor(RANK.trace),
      debug: methodFor(RANK.debug),
      info: methodFor(RANK.info),
      warn: methodFor(RANK.warn),
      error: methodFor(RANK.error),
      fatal(...args) {
        child({ fatal: true }).error(...args);
        void flush();
      },
      child,
      timer: () => loggerFor({ ...bound, startedAt: performance.now() }),
      isEnabled: (severity) => isEnabled(rankOf(severity)),
      setUser(userId) {
        (bound.scope ?? pipeline.scope()).userId = optionalText(userId);
      },
      getLevel: () => SEVERITIES[leastRankFor(bound.logger, rules)] ?? 'silent',
      setLevel,
      setConsent,
      stats: snapshot,
      flush,
      close,
    };
    logger[FAMILY] = family;
    if (bound.scope) logger[SCOPE] = bound.scope;
    return logger;
  }

  const { appName, logger, context, hold } = options;
  return loggerFor(bind({ logger: appName, holdFrom: Infinity }, { logger, context, hold }));
}

/** Testing a code costs more than comparing it, and the same type is often logged many times in a row. */
let lastValidCode = FREE_MESSAGE_CODE;

/** The rank of a record type's severity, or undefined for anything that is not a record type. */
function rankOfType(type: RecordType): number | undefined {
  try {
    const { code, severity } = type;
    if (code !== lastValidCode && !CODE.test(code)) return undefined;
    lastValidCode = code;
    return isSeverity(severity) ? RANK[severity] : undefined;
  } catch {
    return undefined;
  }
}

/** Adds what only this call knows, and leaves out a bound key that the call gives again. */
function completeContext(draft: Draft, { context, startedAt }: Bound, type?: RecordType): void {
  const { data } = draft;
  if (context && data) {
    const repeated = sharedKeys(context, data);
    if (repeated.length) draft.context = merge(draft.context);
    for (const key of repeated) delete draft.context![key];
  }
  const invalidData = type?.schema && invalidPaths(type.schema, data);
  if (invalidData) draft.context = merge(draft.context, { invalidData });
  if (startedAt !== undefined)
    draft.context = merge(draft.context, { durationMs: millisecondsSince(startedAt) });
}

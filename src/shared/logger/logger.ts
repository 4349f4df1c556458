// The logger that users hold. It checks the level, drafts a record, and submits it to the pipeline.
import { invalidPaths } from '../catalog/check-data.js';
import type { RecordType } from '../catalog/define.js';
import { FREE_MESSAGE_CODE } from '../catalog/logger-types.js';
import { warnOnce } from '../guards/diagnostics.js';
import { merge, optionalText, sharedKeys } from '../guards/safe-access.js';
import { CODE, rankOf, SEVERITIES, type Draft, type Fields } from '../record/record.js';
import { SCOPE, type Scope } from '../record/scope.js';
import { countDrop } from '../record/stats.js';
import { readArguments, readTypedArguments } from './arguments.js';
import { bind, layer, type Bound } from './bindings.js';
import { leastRankFor, levelsFromEnvironment, parseLevels, type LevelRules } from './levels.js';
import type { Bindings, Logger, LogMethod } from './logger-api.js';
import { checkOptions, CONSENT, type LoggerOptions } from './options.js';
import { createPipeline } from './pipeline.js';
import type { Platform } from './platform.js';

/** A getter, processor or transport may log, but what that logs may not: it could go on for ever. */
const MAX_NESTED_CALLS = 2;
const ERROR = 4;

export function buildLogger(options: LoggerOptions, platform: Platform): Logger {
  checkOptions(options);
  let rules = [...parseLevels(options.level ?? 'info'), ...levelsFromEnvironment(platform.levels)];
  const pipeline = createPipeline(options, platform);
  const { outputs, stats } = pipeline;
  const { flush, close } = outputs;
  let nestedCalls = 0;

  const setConsent: Logger['setConsent'] = (consent) => {
    CONSENT(consent, 'consent');
    outputs.setConsent(consent);
  };

  const setLevel: Logger['setLevel'] = (level) => {
    rules = parseLevels(level);
  };

  const snapshot: Logger['stats'] = () => ({ ...stats, dropped: { ...stats.dropped } });

  function loggerFor(bound: Bound): Logger {
    // Worked out again only when the rules, or the scope's context, are replaced.
    let rulesSeen: LevelRules | undefined;
    let writeFrom = 0;
    let scopeContextSeen: Fields | undefined;
    let context = bound.context;

    function isEnabled(rank: number): boolean {
      if (rulesSeen !== rules) writeFrom = leastRankFor(bound.logger, (rulesSeen = rules));
      return rank >= writeFrom || rank >= bound.holdFrom;
    }

    /** Logs a record of a type, or a free message if there is none. */
    function log(rank: number, args: unknown[], type?: RecordType): void {
      if (nestedCalls === MAX_NESTED_CALLS) return countDrop(stats, 'recursion');
      nestedCalls++;
      try {
        const scope = bound.scope ?? pipeline.scope();
        if (scope.context !== scopeContextSeen)
          context = layer((scopeContextSeen = scope.context), bound.context);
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

    const method =
      (rank: number): LogMethod =>
      (...args) => {
        if (isEnabled(rank)) log(rank, args);
      };
    const child = (bindings: Bindings): Logger => loggerFor(bind(bound, bindings));

    const logger: Logger & { [SCOPE]?: Scope } = {
      emit(type: RecordType, ...args: unknown[]) {
        const rank = rankOfType(type);
        // Often a typo in a catalog key, which plain JavaScript lets through. The data is kept.
        if (rank < 0) log(ERROR, ['emit was not given a catalog type', { type }, ...args]);
        else if (isEnabled(rank)) log(rank, args, type);
      },
      trace: method(0),
      debug: method(1),
      info: method(2),
      warn: method(3),
      error: method(ERROR),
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
      setLevel,
      setConsent,
      stats: snapshot,
      flush,
      close,
    };
    if (bound.scope) logger[SCOPE] = bound.scope;
    return logger;
  }

  const { appName, logger, context, hold } = options;
  return loggerFor(bind({ logger: appName, holdFrom: Infinity }, { logger, context, hold }));
}

let lastValidCode = FREE_MESSAGE_CODE;

/** Below zero for anything but a record type. */
function rankOfType(type: RecordType): number {
  try {
    const { code, severity } = type;
    if (code !== lastValidCode && !CODE.test(code)) return -1;
    lastValidCode = code;
    return rankOf(severity);
  } catch {
    return -1;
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
  if (startedAt !== undefined) {
    draft.context = merge(draft.context, {
      durationMs: Math.round((performance.now() - startedAt) * 10) / 10,
    });
  }
}

// The logger that users hold. It checks the level, drafts a record, and submits it to the pipeline.
import { readArguments, readTypedArguments } from './arguments.js';
import { bind, layer, type Bound } from './bindings.js';
import { invalidPaths } from './catalog/check-data.js';
import type { RecordType } from './catalog/define.js';
import { attempt, expectOption, warnOnce } from './diagnostics.js';
import { merge, optionalText, sharedKeys } from './fields.js';
import { leastRankFor, LEVEL_SYNTAX, parseLevels, type LevelRules } from './levels.js';
import type { Bindings, Logger, LogMethod } from './logger-api.js';
import { checkOptions, CONSENT, type LoggerOptions } from './options.js';
import { countDrop } from './outputs.js';
import { createPipeline } from './pipeline.js';
import { CODE, rankOf, SEVERITIES, type Draft, type Fields } from './record.js';
import { SCOPE } from './scope.js';
import type { Platform } from './transport.js';

/** A getter, processor or transport may log, but what that logs may not: it could go on for ever. */
const MAX_NESTED_CALLS = 2;
const ERROR = 4;

export function buildLogger(options: LoggerOptions, platform: Platform): Logger {
  checkOptions(options);
  let rules = [...levelOption(options.level ?? 'info'), ...levelsFromEnvironment(platform.levels)];
  const pipeline = createPipeline(options, platform);
  const { outputs, stats } = pipeline;
  const { flush, close } = outputs;
  let nestedCalls = 0;

  const setConsent: Logger['setConsent'] = (consent) => {
    CONSENT(consent, 'consent');
    outputs.setConsent(consent);
  };

  const setLevel: Logger['setLevel'] = (level) => {
    rules = levelOption(level);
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
          correlationId: bound.correlationId ?? scope.correlationId!,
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

    const logger: Logger = {
      emit(type: RecordType, ...args: unknown[]) {
        const rank = rankOf(attempt(() => type.severity));
        if (rank >= 0 && !isEnabled(rank)) return;
        if (rank >= 0 && attempt(() => CODE.test(type.code))) log(rank, args, type);
        // Often a typo in a catalog key, which plain JavaScript lets through. The data is kept.
        else log(ERROR, ['emit was not given a catalog type', { type }, ...args]);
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
        const scope = bound.scope ?? pipeline.activeScope();
        if (scope) scope.userId = optionalText(userId);
        else warnOnce('setUser outside a request is ignored; use requestLogger, or child({ userId })');
      },
      setLevel,
      setConsent,
      stats: snapshot,
      flush,
      close,
    };
    return bound.scope ? Object.assign(logger, { [SCOPE]: bound.scope }) : logger;
  }

  const { appName, logger, context, hold } = options;
  return loggerFor(bind({ logger: appName, holdFrom: Infinity }, { logger, context, hold }));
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

function levelOption(level: string): LevelRules {
  const rules = parseLevels(`${level}`);
  expectOption(rules, 'level', LEVEL_SYNTAX);
  return rules;
}

/** A bad value here is not the app's mistake, so it does not stop the app. */
function levelsFromEnvironment(levels?: string | null): LevelRules {
  const rules = levels ? parseLevels(levels) : [];
  if (!rules) warnOnce(`the level "${levels}" is ignored: it must be ${LEVEL_SYNTAX}`);
  return rules ?? [];
}

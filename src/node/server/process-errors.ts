// Logs what nothing caught, while only ever watching: a listener for `uncaughtException` or
// `unhandledRejection` would tell Node that the error is handled, and so change how the process ends.
import type { RecordType } from '../../shared/catalog/define.js';
import { uncaughtException, unhandledRejection } from '../../shared/catalog/server-types.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { familyOf } from '../../shared/logger/family.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import { registry, type Registry } from '../../shared/record/scope.js';
import { checkLogger } from '../../shared/server/request-options.js';

type Emit = (this: unknown, event: string, ...args: unknown[]) => boolean;

/** Node tells of one rejection in up to two ways, in an order that depends on `--unhandled-rejections`. */
interface RejectionReport {
  asException: boolean;
  reason: unknown;
}

/** A reloaded module may bring a new copy of the package, so all copies share one watch. */
interface SharedWatch extends Registry {
  processErrors?: {
    /** The latest is last. */
    captures: { log: StrictLogger }[];
    stop(): void;
  };
}

/**
 * Logs uncaught errors and unhandled rejections. The process then does just what it would have done: the
 * exit code, the app's own handlers and `--unhandled-rejections` all hold. Returns a function that stops it.
 */
export function captureProcessErrors(log: StrictLogger): () => void {
  checkLogger(log);
  const shared: SharedWatch = registry();
  shared.processErrors ??= {
    captures: [],
    stop: watchProcess((type, error) => {
      const loggers = watch.captures.map((each) => each.log);
      for (const each of chooseLoggers(loggers)) each.emit(type, undefined, error);
    }),
  };
  const watch = shared.processErrors;
  const capture = { log };
  watch.captures = [...watch.captures.filter((each) => each.log !== log), capture];

  return () => {
    watch.captures = watch.captures.filter((each) => each !== capture);
    if (watch.captures.length || shared.processErrors !== watch) return;
    watch.stop();
    shared.processErrors = undefined;
  };
}

/** The latest open logger of each app. If all are closed, the latest can still write to stdout. */
function chooseLoggers(loggers: StrictLogger[]): Iterable<StrictLogger> {
  const open = loggers.filter((log) => !familyOf(log)?.isClosed);
  if (!open.length) return loggers.slice(-1);
  return new Map(open.map((log) => [familyOf(log)?.options.appName, log])).values();
}

function watchProcess(onError: (type: RecordType, error: unknown) => void): () => void {
  let previous: RejectionReport | undefined;
  let isStopped = false;

  function onRejection(report: RejectionReport): void {
    previous = previous && isSameRejection(previous, report) ? undefined : report;
    if (previous) onError(unhandledRejection, report.reason);
  }

  function onException(error: unknown, origin: string): void {
    if (origin === 'unhandledRejection') onRejection({ asException: true, reason: error });
    else onError(uncaughtException, error);
  }

  // Rejections have no monitor event, so the only way to see one without handling it is from inside `emit`.
  const emitter = process as { emit: Emit };
  const { emit } = emitter;
  const watchedEmit: Emit = function (event, ...args) {
    if (event === 'unhandledRejection' && !isStopped) onRejection({ asException: false, reason: args[0] });
    return emit.call(this, event, ...args);
  };

  function stop(): void {
    isStopped = true;
    process.off('uncaughtExceptionMonitor', onException);
    // Another library may have wrapped ours since, as signal-exit does.
    if (emitter.emit === watchedEmit) emitter.emit = emit;
  }

  process.on('uncaughtExceptionMonitor', onException);
  emitter.emit = watchedEmit;
  return stop;
}

function isSameRejection(first: RejectionReport, second: RejectionReport): boolean {
  if (first.asException === second.asException) return false;
  // Node throws an error of its own in place of a reason that is not one.
  const thrown = (first.asException ? first : second).reason as NodeJS.ErrnoException;
  return first.reason === second.reason || attempt(() => thrown.code) === 'ERR_UNHANDLED_REJECTION';
}

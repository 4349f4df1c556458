import type { Bindings, Logger, StrictLogger } from './logger-api.js';
import { registry, type Registry } from './scope.js';

/** What a library may do with a logger. Levels, users, consent and flushing are the app's. */
export interface LibraryLogger extends Pick<
  Logger,
  'emit' | 'trace' | 'debug' | 'info' | 'warn' | 'error' | 'isEnabled'
> {
  child(bindings: Bindings): LibraryLogger;
}

const adoption = (): Registry & { adopter?: Logger } => registry();

/** A logger for a library to keep. It is silent until the app calls `adoptLibraries`. */
export function libraryLogger(name: string): LibraryLogger {
  return forwardingTo((app) => app.child({ logger: name }));
}

/** Sends the records of every `libraryLogger` through this logger. Returns a function that undoes it. */
export function adoptLibraries(log: StrictLogger): () => void {
  adoption().adopter = log as Logger;
  return () => {
    if (adoption().adopter === log) adoption().adopter = undefined;
  };
}

function forwardingTo(derive: (app: Logger) => Logger): LibraryLogger {
  let adopterSeen: Logger | undefined;
  let derived: Logger | undefined;

  function target(): Logger | undefined {
    const { adopter } = adoption();
    if (adopter !== adopterSeen) derived = (adopterSeen = adopter) && derive(adopter);
    return derived;
  }

  return {
    emit: (type, ...rest) => target()?.emit(type, ...rest),
    trace: (...args) => target()?.trace(...args),
    debug: (...args) => target()?.debug(...args),
    info: (...args) => target()?.info(...args),
    warn: (...args) => target()?.warn(...args),
    error: (...args) => target()?.error(...args),
    isEnabled: (severity) => target()?.isEnabled(severity) ?? false,
    child: (bindings) => forwardingTo((app) => derive(app).child(bindings)),
  };
}

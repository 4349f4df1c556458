import { registry, type Registry } from '../record/scope.js';
import type { Bindings, Logger, LogMethod, StrictLogger } from './logger-api.js';

const LOG_METHODS = ['emit', 'trace', 'debug', 'info', 'warn', 'error'] as const;

/** What a library may do with a logger. Levels, users, consent and flushing are the app's. */
export interface LibraryLogger extends Pick<Logger, (typeof LOG_METHODS)[number] | 'isEnabled'> {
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
    if (adopter !== adopterSeen) {
      adopterSeen = adopter;
      derived = adopter && derive(adopter);
    }
    return derived;
  }

  const logger = {
    isEnabled: (severity) => target()?.isEnabled(severity) ?? false,
    child: (bindings) => forwardingTo((app) => derive(app).child(bindings)),
  } as LibraryLogger;

  for (const name of LOG_METHODS) {
    const forward = (...args: unknown[]): void => (target()?.[name] as LogMethod | undefined)?.(...args);
    // Once adopted, the app's own method is called directly, so that `callSite` finds the library's line.
    Object.defineProperty(logger, name, { get: () => target()?.[name] ?? forward, enumerable: true });
  }
  return logger;
}

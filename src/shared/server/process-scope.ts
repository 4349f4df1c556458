import { warnOnce } from '../guards/diagnostics.js';
import { newCorrelationId } from '../record/ids.js';
import type { Scope } from '../record/scope.js';

/** It is a class because V8 keeps a literal that has a setter as a dictionary, which slows every record. */
class ProcessScope implements Scope {
  correlationId = newCorrelationId();

  /** A user of the whole process would land on other people's records. */
  get userId(): string | undefined {
    return undefined;
  }

  set userId(_: string | undefined) {
    warnOnce('setUser outside a request is ignored; use requestLogger, or child({ userId })');
  }
}

/** A server's scope outside its requests. It is made on first use, as edge runtimes have no randomness before. */
export function processScope(): () => Scope {
  let scope: Scope | undefined;
  return () => {
    scope ??= new ProcessScope();
    return scope;
  };
}

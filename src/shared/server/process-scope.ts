import { warnOnce } from '../guards/diagnostics.js';
import { newCorrelationId } from '../record/ids.js';
import type { Scope } from '../record/scope.js';

/** A server's scope outside its requests. It is made on first use, as edge runtimes have no randomness before. */
export function processScope(): () => Scope {
  let scope: Scope | undefined;
  return () => {
    scope ??= {
      correlationId: newCorrelationId(),
      // A user of the whole process would land on other people's records.
      set userId(_: string | undefined) {
        warnOnce('setUser outside a request is ignored; use requestLogger, or child({ userId })');
      },
    };
    return scope;
  };
}

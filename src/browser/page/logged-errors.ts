import { isObject } from '../../shared/guards/safe-access.js';
import { registry } from '../../shared/record/scope.js';

/** The error objects that any logger has logged since this was first called. */
export function loggedErrors(): WeakSet<object> {
  const shared = registry();
  shared.loggedErrors ??= new WeakSet();
  return shared.loggedErrors;
}

/** Keeps `instrument` from reporting what was thrown, when it comes to the window. */
export function markAsLogged(thrown: unknown): void {
  if (isObject(thrown)) loggedErrors().add(thrown);
}

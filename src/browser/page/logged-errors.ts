import { registry } from '../../shared/record/scope.js';

/** The error objects that any logger has logged since this was first called. */
export function loggedErrors(): WeakSet<object> {
  const shared = registry();
  shared.loggedErrors ??= new WeakSet();
  return shared.loggedErrors;
}

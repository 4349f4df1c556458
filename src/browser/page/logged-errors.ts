import { registry } from '../../shared/record/scope.js';

/** The error objects that any logger has logged since this was first called. */
export const loggedErrors = (): WeakSet<object> => (registry().loggedErrors ??= new WeakSet());

import { isObject, read } from '../../guards/safe-access.js';

/** The status of what React Router makes of a thrown `data()` or `Response`, or of a URL that matches nothing. */
export function statusOfRouteError(error: unknown): number | undefined {
  const isRouteError = isObject(error) && typeof read(error, 'internal') === 'boolean';
  return isRouteError && typeof error.status === 'number' ? error.status : undefined;
}

import type { Search } from '../stores/store.js';
import { isAge, readParameters, type ParameterTable } from './parameters.js';

/** The parameters of a search route, with the signal that its client has gone. */
export function readSearch<Values>(
  request: Request,
  table: ParameterTable<Values>,
): Partial<Values> & Search {
  // A range such as the last 15 minutes ends now, or one record from a wrong clock would stretch it.
  const isRelative = isAge(new URL(request.url).searchParams.get('from') ?? '');
  return {
    ...(isRelative && { to: Date.now() + 1 }),
    ...readParameters(request.url, table),
    signal: request.signal,
  };
}

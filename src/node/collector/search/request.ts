import { parseAge } from '../../../shared/wire/age.js';
import type { Search } from '../stores/records.js';
import { readParameters, type ParameterTable } from './parameters.js';

/** Hosts abort a request with reasons of their own, which would pass for the store's failures. This has an `AbortError`. */
export function clientGone({ signal }: Request): AbortSignal {
  const controller = new AbortController();
  if (signal.aborted) controller.abort();
  else signal.addEventListener('abort', () => controller.abort(), { once: true });
  return controller.signal;
}

/** The parameters of a search route, with the signal that its client has gone. */
export function readSearch<Values>(
  request: Request,
  table: ParameterTable<Values>,
): Partial<Values> & Search {
  // A range such as the last 15 minutes ends now, or one record from a wrong clock would stretch it.
  const isRelative = parseAge(new URL(request.url).searchParams.get('from') ?? '') !== undefined;
  return {
    ...(isRelative && { to: Date.now() + 1 }),
    ...readParameters(request.url, table),
    signal: clientGone(request),
  };
}

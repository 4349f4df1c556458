// Requests whose access record would be noise.
import { SCOPE } from '../record/scope.js';
import { currentScope, type Scoped } from './storage.js';

/** Exact paths, and patterns that a path may match. */
export type Paths = readonly (string | RegExp)[];

const ORIGIN = /^\w+:\/\/[^/?]*/;

export const withoutOrigin = (url: string): string => url.replace(ORIGIN, '');

export const pathOf = (url = ''): string => withoutOrigin(url).split('?', 1)[0]!;

export function isListed(url: string, paths: Paths): boolean {
  // Unlike `test`, `search` keeps no state in a global RegExp.
  return paths.some((each) =>
    typeof each === 'string' ? each === pathOf(url) : pathOf(url).search(each) >= 0,
  );
}

/**
 * A server that delivers to its own collector would log each delivery, and then deliver that record, for ever.
 * So a request that the collector answers has no access record. A route that only calls the collector keeps its own.
 */
export function silenceCollectorRequest(collectorPath: string, incoming: object): void {
  const request = ((incoming as Scoped)[SCOPE] ?? currentScope())?.request;
  if (request && pathOf(request.url).endsWith(collectorPath)) request.kind = 'collector';
}

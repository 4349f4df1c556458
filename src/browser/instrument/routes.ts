import { routeChanged } from '../../shared/catalog/browser-types.js';
import { listen, patch } from './hooks.js';
import { addToTrail, type Part } from './watchers.js';

/** The query is no part of a route: a search box may rewrite it at every key. */
const currentRoute = (): string => location.pathname + location.hash;

export const watchRoutes: Part = (watchers) => {
  let from = currentRoute();

  function noteRoute(): void {
    const to = currentRoute();
    if (to !== from) addToTrail(watchers, routeChanged, { from, to });
    from = to;
  }

  function noteAfter(proceed: (args: unknown[]) => void, args: unknown[]): void {
    proceed(args);
    noteRoute();
  }

  return [
    listen('popstate', noteRoute),
    patch(globalThis.history, 'pushState', noteAfter),
    patch(globalThis.history, 'replaceState', noteAfter),
  ];
};

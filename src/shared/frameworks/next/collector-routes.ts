import { FUNCTION } from '../../guards/option-checks.js';
import { collectorOnDemand, type MountedCollector } from '../mounted-collector.js';

/** What a `route.ts` exports. */
export type CollectorRoutes = Record<
  'GET' | 'POST' | 'PUT' | 'PATCH' | 'DELETE' | 'OPTIONS',
  (request: Request) => Promise<Response>
>;

/**
 * The handlers of a catch-all route that serves the collector and the viewer. `next build` loads every route, so
 * `create` is called only at the first request, and a build opens no store.
 */
export function collectorRoutes(create: () => MountedCollector): CollectorRoutes {
  FUNCTION(create, 'create');
  const collector = collectorOnDemand(create);
  const answer = async (request: Request): Promise<Response> => collector()!.fetch(request);
  return { GET: answer, POST: answer, PUT: answer, PATCH: answer, DELETE: answer, OPTIONS: answer };
}

// The core of a Fetch-style adapter whose framework renders pages, and may show it one request several times.
import type { StrictLogger } from '../../logger/logger-api.js';
import { SCOPE } from '../../record/scope.js';
import type { Paths } from '../../server/quiet-requests.js';
import { currentScope, scopeStorage, type Scoped, type ServerScope } from '../../server/storage.js';
import type { AdapterOptions } from '../adapter.js';
import { createFetchAdapter, type FetchAdapter } from '../fetch-adapter.js';
import { createPageHead, type PageHeadOptions } from '../page-head.js';
import { withPageHead, type HeadPlace } from './html-response.js';

/** The options of `serverHooks`. */
export interface SiteOptions extends AdapterOptions, PageHeadOptions {}

interface Framework {
  /** Its own paths for static files. */
  assets?: Paths;
  headPlace?: HeadPlace;
}

/** The hook that sees a request first adds to its page's head. A later one only runs in its scope. */
export function createSiteAdapter(
  log: StrictLogger,
  { earlyErrors, ...options }: SiteOptions = {},
  { assets, headPlace = 'start' }: Framework = {},
): FetchAdapter {
  const { serve, reportError } = createFetchAdapter(log, options, assets);
  const pageHead = createPageHead(log, earlyErrors);
  return {
    reportError,
    async serve(request, next, context) {
      const scope = adaptedScope(request);
      if (scope) return scopeStorage().run(scope, next);
      return serve(request, async () => withPageHead(await next(), pageHead, headPlace), context);
    },
  };
}

/** A request keeps its scope after its access record, since the framework may still render its error page. */
function adaptedScope(request: Request): ServerScope | undefined {
  const running = currentScope();
  const scope = (request as Scoped)[SCOPE] ?? (running?.isOpenRequest ? running : undefined);
  return scope?.request?.isAdapted ? scope : undefined;
}

// The core of an adapter whose framework hands it a `Request` and takes a `Response`.
import type { StrictLogger } from '../logger/logger-api.js';
import type { Paths } from '../server/quiet-requests.js';
import { describeRequest, serveFetch } from '../server/serve-fetch.js';
import { scopeStorage } from '../server/storage.js';
import { createAdapter, type Adapter, type AdapterOptions, type RequestContext } from './adapter.js';

export interface FetchAdapter extends Pick<Adapter<Request>, 'reportError'> {
  /** Runs `next` in the request's scope, unless the request is the mounted collector's. */
  serve(
    request: Request,
    next: () => Response | Promise<Response>,
    context?: RequestContext,
  ): Promise<Response>;
}

const SWITCHING_PROTOCOLS = 101;

export function createFetchAdapter(
  log: StrictLogger,
  options: AdapterOptions = {},
  assets?: Paths,
): FetchAdapter {
  const { requests, mountedCollector, join, adopt, reportError } = createAdapter(log, options, assets);

  return {
    reportError,
    async serve(request, next, context = {}) {
      const collector = mountedCollector();
      if (collector?.handles(request)) return collector.fetch(request);
      const joined = join(request, context);
      if (joined) return scopeStorage().run(joined, next);

      const facts = { ...describeRequest(request), readAddress: context.readAddress };
      const open = adopt(requests.open(request, facts), context);
      // A framework streams a page without saying so, so any body of unknown length may still be rendering.
      const mayBeRendering = ({ status, headers, body }: Response): boolean =>
        request.method !== 'HEAD' &&
        status !== SWITCHING_PROTOCOLS &&
        !headers.has('content-length') &&
        !!body;
      return serveFetch(open, request, next, mayBeRendering, context.statusOfThrown) as Promise<Response>;
    },
  };
}

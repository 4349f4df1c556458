// The core of an adapter whose framework hands it the request and response of `node:http`.
import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  createAdapter,
  type Adapter,
  type AdapterOptions,
  type RequestContext,
} from '../../shared/frameworks/adapter.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import type { Paths } from '../../shared/server/quiet-requests.js';
import type { Collector } from '../collector/collector.js';
import { nodeScopeStorage } from '../server/async-context.js';
import { openNodeRequest } from '../server/request-logger.js';

/** The options of an adapter for a framework that runs on `node:http`. */
export interface NodeAdapterOptions extends AdapterOptions<IncomingMessage> {
  collector?: Collector | (() => Collector);
}

export interface NodeAdapter extends Pick<Adapter<IncomingMessage>, 'reportError'> {
  /** Runs `next` in the request's scope. If the request is the mounted collector's, that answers it instead. */
  serve<Result>(
    req: IncomingMessage,
    res: ServerResponse,
    next: () => Result,
    context?: RequestContext,
  ): Result | undefined;
}

export function createNodeAdapter(
  log: StrictLogger,
  options: NodeAdapterOptions = {},
  assets?: Paths,
): NodeAdapter {
  const storage = nodeScopeStorage();
  const { requests, mountedCollector, join, adopt, reportError } = createAdapter(log, options, assets);

  return {
    reportError,
    serve(req, res, next, context = {}) {
      const collector = mountedCollector() as Collector | undefined;
      if (collector?.handles(req)) return void collector.handler(req, res);
      const scope = join(req, context) ?? adopt(openNodeRequest(requests, req, res), context).scope;
      return storage.run(scope, next);
    },
  };
}

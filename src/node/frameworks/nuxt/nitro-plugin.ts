import type { IncomingMessage, ServerResponse } from 'node:http';
import { waitUntilOf } from '../../../shared/frameworks/flush.js';
import {
  statusOfNuxtError,
  unwrapNuxtError,
  type RenderReporter,
} from '../../../shared/frameworks/nuxt/errors.js';
import { createPageHead, type PageHeadOptions } from '../../../shared/frameworks/page-head.js';
import { isObject, read } from '../../../shared/guards/safe-access.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { SCOPE } from '../../../shared/record/scope.js';
import { withCauses } from '../../../shared/server/known-errors.js';
import { currentScope, type Scoped } from '../../../shared/server/storage.js';
import { nodeScopeStorage } from '../../server/async-context.js';
import { endAsNodeDoes, hostContextOf, isImitation } from './imitations.js';
import { createNodeAdapter, type NodeAdapterOptions } from '../node-adapter.js';

/** The part of h3's event that is used. */
interface H3Event {
  node: { req: IncomingMessage & Scoped; res: ServerResponse };
  context: {
    matchedRoute?: { path: string };
    /** Set while Nitro renders a response that it will cache. */
    cache?: unknown;
    emlog?: RenderReporter;
  };
}

interface H3App {
  handler(event: H3Event): Promise<unknown>;
  options: { onError?(error: unknown, event: H3Event): unknown };
}

interface NitroHooks {
  hook(name: 'error', listener: (error: unknown, context: { event?: H3Event }) => void): void;
  hook(name: 'render:html', listener: (html: { head: string[] }, context: { event: H3Event }) => void): void;
}

/** The options of `nitroPlugin`. */
export interface NitroOptions extends NodeAdapterOptions, PageHeadOptions {}

const ASSETS = [/\/_nuxt\//, /\/_payload\.json$/, /\/_ipx\//];
/** Nitro has one route for every page. */
const ANY_PAGE = '/**';
const NONCE = /<script[^>]* nonce="([\w+/=-]+)"/;

/** A Nitro plugin that gives each request a scope and an access record, and logs its errors once. */
export function nitroPlugin(
  log: StrictLogger,
  { earlyErrors, ...options }: NitroOptions = {},
): (nitro: { h3App: object; hooks: object }) => void {
  const adapter = createNodeAdapter(log, options, ASSETS);
  const pageHead = createPageHead(log, earlyErrors);

  function reportError(error: unknown, event?: H3Event): void {
    if (withCauses(error).some(isFailedLocalFetch)) return;
    adapter.reportError(unwrapNuxtError(error), {
      status: statusOfNuxtError(error),
      request: event?.node.req,
    });
  }

  async function serve(event: H3Event, handler: H3App['handler']): Promise<unknown> {
    const { req, res } = event.node;
    // `$fetch` and the error page call the app from within another request, which keeps its route.
    const isInProcess = isImitation(req) && !!currentScope()?.request;
    const nameRoute = (route = event.context.matchedRoute?.path): void => {
      const scope = req[SCOPE];
      if (scope && !isInProcess && route !== ANY_PAGE) scope.route ??= route;
    };
    event.context.emlog = { nameRoute, reportError: (error) => reportError(error, event) };
    // These listeners come before those that write the access record.
    for (const ending of ['finish', 'close']) res.once(ending, () => nameRoute());
    const finish = isImitation(req) && !isInProcess ? endAsNodeDoes(res) : undefined;

    async function handle(): Promise<void> {
      try {
        await handler(event);
        finish?.();
      } catch (error) {
        nameRoute();
        // h3 is about to wrap it, and would leave out an error that has a `cause` of its own.
        reportError(error, event);
        throw error;
      }
    }
    if (isInProcess) return handle();
    return adapter.serve(req, res, handle, { waitUntil: waitUntilOf(hostContextOf(req)) });
  }

  return (nitro) => {
    const h3App = nitro.h3App as H3App;
    const hooks = nitro.hooks as NitroHooks;
    const { handler } = h3App;
    const { onError } = h3App.options;

    const serving = (event: H3Event) => (isPrerendering(event) ? handler(event) : serve(event, handler));
    h3App.handler = Object.assign(serving, handler);
    // h3 answers an error after the handler has returned, and so outside its scope.
    h3App.options.onError = (error, event) => {
      const scope = event.node.req[SCOPE];
      const answer = () => onError?.(error, event);
      return scope ? nodeScopeStorage().run(scope, answer) : answer();
    };
    hooks.hook('error', (error, { event }) => reportError(error, event));
    hooks.hook('render:html', ({ head }, { event }) => {
      // A page that is kept for other visitors must not have the id of this one.
      if (!event.context.cache) head.unshift(pageHead(policyOf(event, head)));
    });
  };
}

/** A module may put a nonce on the page's scripts before it sets the header. */
function policyOf({ node: { res } }: H3Event, head: string[]): string | undefined {
  const nonce = NONCE.exec(head.join(''))?.[1];
  return nonce ? `script-src 'nonce-${nonce}'` : res.getHeader('content-security-policy')?.toString();
}

/** Anyone can send the header, but no host passes on a request for `localhost`. */
const isPrerendering = ({ node: { req } }: H3Event): boolean =>
  isImitation(req) && req.headers.host === 'localhost' && 'x-nitro-prerender' in req.headers;

/** `$fetch` throws an error of its own when one of the app's handlers has thrown, which has been reported. */
function isFailedLocalFetch(error: unknown): boolean {
  if (!isObject(error) || read(error, 'name') !== 'FetchError' || !/^\/(?!\/)/.test(`${error.request}`))
    return false;
  // The answer to a thrown error has this mark.
  return Number(error.status) >= 500 && isObject(error.data) && error.data.error === true;
}

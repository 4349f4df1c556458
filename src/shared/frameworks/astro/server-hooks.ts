import { read, isObject } from '../../guards/safe-access.js';
import type { StrictLogger } from '../../logger/logger-api.js';
import type { RequestContext } from '../adapter.js';
import { waitUntilOf } from '../flush.js';
import { createSiteAdapter, type SiteOptions } from '../site/site-adapter.js';

/** The part of Astro's `APIContext` that is read. */
interface MiddlewareContext {
  request: Request;
  routePattern: string;
  isPrerendered: boolean;
  clientAddress: string;
  locals: object;
}

/** The part of Astro's `FetchState` that is read. */
interface FetchState {
  request: Request;
  routeData?: { route: string; prerender: boolean };
  renderOptions?: { clientAddress?: string };
  locals: object;
}

interface ActionDefinition {
  handler(...args: unknown[]): unknown;
}

/** Where Cloudflare's and Netlify's adapters put the execution context. */
interface HostLocals {
  cfContext?: unknown;
  netlify?: { context?: unknown };
}

/** The hooks of an Astro server. */
export interface ServerHooks {
  /** The middleware, which sees routes' errors. Put it first in `sequence`. */
  onRequest(context: MiddlewareContext, next: () => Promise<Response>): Promise<Response>;
  /** For `src/fetch.ts`, which also sees the requests that Astro answers without its middleware. */
  serve<State extends FetchState>(
    state: State,
    astro: (state: State) => Promise<Response>,
  ): Promise<Response>;
  /** Astro keeps only the message of what an action throws. The `defineAction` that this returns logs it first. */
  logActions<Define extends (definition: never) => unknown>(defineAction: Define): Define;
}

/** Gives each request a scope and an access record, and logs its errors once. Throws on bad configuration. */
export function serverHooks(log: StrictLogger, options?: SiteOptions): ServerHooks {
  const { serve, reportError } = createSiteAdapter(log, options, { assets: [/\/_astro\//, /\/_image$/] });

  async function reporting<Result>(work: () => Result): Promise<Awaited<Result>> {
    try {
      return await work();
    } catch (error) {
      reportError(error, { status: statusOfActionError(error) });
      throw error;
    }
  }

  return {
    onRequest(context, next) {
      const { request, routePattern, locals } = context;
      // A prerendered page is a static file, which must not keep the id of its build.
      if (context.isPrerendered) return next();
      const readAddress = () => context.clientAddress;
      return serve(request, () => reporting(next), { ...describe(routePattern, locals), readAddress });
    },

    serve(state, astro) {
      const { request, routeData, renderOptions, locals } = state;
      // In development, Astro takes the headers and the body off such a request, and warns if they are read.
      if (routeData?.prerender) return astro(state);
      const { route, waitUntil = waitUntilOf(renderOptions) } = describe(routeData?.route, locals);
      return serve(request, () => astro(state), {
        route,
        waitUntil,
        readAddress: () => renderOptions?.clientAddress,
      });
    },

    logActions<Define>(defineAction: Define) {
      const define = defineAction as (definition: ActionDefinition) => unknown;
      return ((definition: ActionDefinition) =>
        define({
          ...definition,
          handler: (...args) => reporting(() => definition.handler(...args)),
        })) as Define;
    },
  };
}

function describe(pattern: string | undefined, { cfContext, netlify }: HostLocals): RequestContext {
  // Astro gives a URL that matches nothing to the route of its 404 page.
  return {
    route: pattern === '/404' ? undefined : pattern,
    waitUntil: waitUntilOf(cfContext ?? netlify?.context),
  };
}

function statusOfActionError(error: unknown): number | undefined {
  const isActionError = isObject(error) && /^AstroAction(?:Input)?Error$/.test(`${read(error, 'type')}`);
  return isActionError ? Number(error.status) : undefined;
}

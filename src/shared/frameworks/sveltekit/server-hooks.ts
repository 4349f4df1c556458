import { attempt } from '../../guards/diagnostics.js';
import { isObject } from '../../guards/safe-access.js';
import type { StrictLogger } from '../../logger/logger-api.js';
import { waitUntilOf } from '../flush.js';
import { createSiteAdapter, type SiteOptions } from '../site/site-adapter.js';
import { statusOfCaught, type CaughtError } from './errors.js';

/** The part of SvelteKit's `RequestEvent` that is read. */
interface RequestEvent {
  request: Request;
  url: URL;
  route: { id: string | null };
  platform?: unknown;
  getClientAddress(): string;
}

/** The hooks of `hooks.server.ts`. */
export interface ServerHooks {
  /** Put it first in `sequence`, so that the app's own hooks run in the request's scope. */
  handle<Event extends RequestEvent>(input: {
    event: Event;
    resolve: (event: Event) => Response | Promise<Response>;
  }): Promise<Response>;
  /** Export it, or call it from the app's own. */
  handleError(input: CaughtError & { event: { request: Request } }): void;
}

/** Cloudflare's adapter has the execution context in `ctx`, and Netlify's in `context`. */
interface Platform {
  ctx?: unknown;
  context?: unknown;
}

/** Gives each request a scope and an access record, and logs its errors once. Throws on bad configuration. */
export function serverHooks(log: StrictLogger, options?: SiteOptions): ServerHooks {
  const { serve, reportError } = createSiteAdapter(log, options);

  return {
    async handle({ event, resolve }) {
      if (isPrerendering(event)) return resolve(event);
      const platform = event.platform as Platform | undefined;
      async function resolveReporting(): Promise<Response> {
        try {
          return await resolve(event);
        } catch (thrown) {
          // `handleError` is given the body of an `error(503)` only after the access record, which should carry it.
          const status = statusOfThrown(thrown);
          if (status) reportError((thrown as { body?: unknown }).body, { status });
          throw thrown;
        }
      }
      return serve(event.request, resolveReporting, {
        route: event.route.id,
        waitUntil: waitUntilOf(platform?.ctx ?? platform?.context),
        readAddress: () => event.getClientAddress(),
        statusOfThrown,
      });
    },

    handleError(input) {
      reportError(input.error, { status: statusOfCaught(input), request: input.event.request });
    },
  };
}

/** Only the app can import `building`. But in a build SvelteKit refuses to show the query, or renders its fallback page. */
const isPrerendering = ({ url }: RequestEvent): boolean =>
  attempt(() => url.search) === undefined || url.pathname.endsWith('/[fallback]');

/** What `redirect()` and `error()` throw in a later hook is not an `Error`. */
function statusOfThrown(thrown: unknown): number | undefined {
  if (!isObject(thrown) || thrown instanceof Error || typeof thrown.status !== 'number') return undefined;
  return 'location' in thrown || 'body' in thrown ? thrown.status : undefined;
}

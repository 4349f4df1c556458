import type { MiddlewareHandler } from 'hono';
import { Refusal } from './refusal.js';

const PREFLIGHT_SECONDS = 7200;

/** Lets pages of these origins post, or of any if none is listed. A caller that is no page names no origin. */
export function allowOrigins(origins: string[] = []): MiddlewareHandler {
  const allowed = origins.map((origin) => origin.replace(/\/$/, '').toLowerCase());

  return async (context, next) => {
    const origin = context.req.header('origin');
    if (allowed.length) context.header('vary', 'Origin');
    if (origin) {
      const isOwnPage = context.req.header('sec-fetch-site') === 'same-origin';
      if (allowed.length && !allowed.includes(origin) && !isOwnPage)
        throw new Refusal(403, `the origin ${origin} is not on the allow-list`);
    }
    context.header('access-control-allow-origin', allowed.length ? origin : '*');
    context.header('access-control-expose-headers', 'Retry-After');
    if (context.req.method !== 'OPTIONS') return next();

    context.header('access-control-allow-methods', 'POST');
    context.header('access-control-allow-headers', context.req.header('access-control-request-headers'));
    context.header('access-control-max-age', String(PREFLIGHT_SECONDS));
    return context.body(null, 204);
  };
}

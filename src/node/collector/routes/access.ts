import type { MiddlewareHandler } from 'hono';
import { createHash, timingSafeEqual } from 'node:crypto';
import { Refusal } from './refusal.js';

// Digests are all of one length, so comparing them does not give away a secret's own.
const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Tells, in constant time, whether a text is one of the secrets. */
export function secretChecker(secrets: string[]): (given: string) => boolean {
  const digests = secrets.map(digest);
  return (given) => digests.some((secret) => timingSafeEqual(secret, digest(given)));
}

export function requireToken(token: string): MiddlewareHandler {
  const isToken = secretChecker([token]);
  return (context, next) => {
    context.header('cache-control', 'no-store');
    context.header('x-content-type-options', 'nosniff');
    const [, given = ''] = /^Bearer +(.+)$/i.exec(context.req.header('authorization') ?? '') ?? [];
    if (isToken(given)) return next();
    const reason = given ? 'the token is wrong' : 'reading needs the header "Authorization: Bearer TOKEN"';
    throw new Refusal(401, reason, { 'www-authenticate': 'Bearer' });
  };
}

import type { Context, MiddlewareHandler } from 'hono';
import { createHash, timingSafeEqual } from 'node:crypto';
import { report } from '../health/report.js';
import { tokensOf, type CreateCollectorOptions } from '../options.js';
import { clientAddress } from './client-address.js';
import type { Bindings } from './context.js';
import { Refusal } from './refusal.js';

// Digests are all of one length, so comparing them does not give away a secret's own.
const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Tells, in constant time, whether a text is one of the secrets. */
export function secretChecker(secrets: string[]): (given: string) => boolean {
  const digests = secrets.map(digest);
  return (given) => digests.some((secret) => timingSafeEqual(secret, digest(given)));
}

type Tokens = Pick<CreateCollectorOptions, 'token' | 'readToken'>;

const READING_METHODS = ['GET', 'HEAD'];

/** A collector with no token of either kind only ingests. */
export const hasToken = ({ token, readToken }: Tokens): boolean =>
  tokensOf(token).length + tokensOf(readToken).length > 0;

/** Guards a route. The method decides what a read token may do, so no route can forget to ask. */
export function requireToken(options: CreateCollectorOptions): MiddlewareHandler<{ Bindings: Bindings }> {
  const fullTokens = tokensOf(options.token).map((token) => secretChecker([token]));
  const isReadToken = secretChecker(tokensOf(options.readToken));

  return async (context, next) => {
    const { method } = context.req;
    context.header('cache-control', 'no-store');
    context.header('x-content-type-options', 'nosniff');
    const [, given = ''] = /^Bearer +(.+)$/i.exec(context.req.header('authorization') ?? '') ?? [];
    const tokenNumber = fullTokens.findIndex((isToken) => isToken(given)) + 1;
    if (!tokenNumber && !isReadToken(given)) {
      const reason = given ? 'the token is wrong' : 'reading needs the header "Authorization: Bearer TOKEN"';
      throw new Refusal(401, reason, { 'www-authenticate': 'Bearer' });
    }
    if (!tokenNumber && !READING_METHODS.includes(method))
      throw new Refusal(403, 'this token can only read; to erase or change anything, use the full token');

    await next();
    if (method === 'DELETE') await reportDeletion(context, tokenNumber, options.trustProxy ?? 0);
  };
}

/** A deletion that failed is reported too, since a part of it may have been done. */
async function reportDeletion(
  { req, res, env }: Context<{ Bindings: Bindings }>,
  tokenNumber: number,
  proxies: number,
): Promise<void> {
  if (res.status >= 400 && res.status < 500) return;
  const client = clientAddress(env.incoming?.socket.remoteAddress, req.header('x-forwarded-for'), proxies);
  const caller = `token ${tokenNumber}${client ? ` from ${client}` : ''}`;
  const answer = await res.clone().text();
  report(`DELETE ${env.path}${new URL(req.url).search} by ${caller}: ${res.status} ${answer}`);
}

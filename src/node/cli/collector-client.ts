// The collector's routes behind the token, over HTTP or on a store in this process, so that both answer alike.
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { showRefusal, whyUnreachable } from '../../shared/delivery/describe-answer.js';
import { createCollector } from '../collector/collector.js';
import { checkOptions, type Retention } from '../collector/options.js';
import { openStore } from '../collector/stores/open.js';
import { openOlderStore } from '../collector/stores/sqlite/older-store.js';
import { baseOf, splitTokens } from './location.js';

export type Parameters = Record<string, string | number | undefined>;

export interface CollectorClient {
  /** A route under /v1. Rejects unless the answer is a success. */
  ask(
    route: string,
    parameters: Parameters,
    init?: Pick<RequestInit, 'method' | 'body' | 'signal'>,
  ): Promise<Response>;
  close(): Promise<void>;
}

/** Retention is the business of the collector that owns the store. */
const KEEP_ALL: Required<Retention> = { days: Infinity, bytes: Infinity, sourceMapBytes: Infinity };

/** A failure that may pass, as when a collector restarts. */
export class Unavailable extends Error {}

/** An answer that asking again will not change. */
export class Refused extends Error {
  constructor(
    source: string,
    readonly status: number,
    readonly reason: string,
  ) {
    super(`${source} answered with ${reason}`);
  }
}

export function connect(location: URL | string, token?: string): Promise<CollectorClient> | CollectorClient {
  return typeof location === 'string' ? storeClient(location) : urlClient(location, token);
}

function urlClient(collector: URL, tokens = ''): CollectorClient {
  const [token] = splitTokens(tokens);
  if (!token) throw new Error("the collector's token is needed: give --token, or set EMLOG_TOKEN");
  checkOptions({ token });
  const base = baseOf(collector);
  const send = (request: Request): Promise<Response> =>
    fetch(request).catch((thrown: unknown) => {
      throw new Unavailable(`cannot reach ${base}: ${whyUnreachable(thrown)}`);
    });
  return {
    ask: async (...given) => checked(await send(requestFor(base, token, ...given)), base),
    close: async () => {},
  };
}

async function storeClient(spec: string): Promise<CollectorClient> {
  // Opening would make the file, and a mistyped name would look like a store with nothing in it.
  const [, kind, file] = /^(sqlite|file):(.+)/.exec(spec) ?? [];
  if (file && !existsSync(file))
    throw new Error(`there is no store at ${file}; name one with --store or --url`);
  const older = kind === 'sqlite' ? await openOlderStore(file!) : undefined;
  const store = older ?? openStore(spec);
  if (!store.archive)
    throw new Error(
      'this store can only be written to; to search its records, run emlog import FILE --store sqlite:emlog.db',
    );
  await store.check();
  const token = randomUUID();
  const collector = createCollector({ store, token, retention: KEEP_ALL });
  return {
    ask: async (...given) =>
      checked(await collector.fetch(requestFor('http://localhost', token, ...given)), 'the store'),
    close: collector.close,
  };
}

function requestFor(
  base: string,
  token: string,
  route: string,
  parameters: Parameters,
  init?: RequestInit,
): Request {
  const url = new URL(`${base}/v1/${route}`);
  for (const [name, value] of Object.entries(parameters))
    if (value !== undefined) url.searchParams.set(name, String(value));
  const headers = new Headers({ authorization: `Bearer ${token}` });
  // In front of a mounted collector, a framework's CSRF check takes a change with no type for a form's.
  if (init?.method) headers.set('content-type', 'application/octet-stream');
  return new Request(url, { ...init, headers });
}

async function checked(response: Response, source: string): Promise<Response> {
  const { ok, status, headers } = response;
  if (ok && headers.get('content-type')?.includes('json')) return response;
  if (ok) throw new Error(`${source} did not answer as an emlog collector does`);
  const refused = new Refused(source, status, showRefusal(status, await response.text()));
  throw status === 429 || (status >= 500 && status !== 501) ? new Unavailable(refused.message) : refused;
}

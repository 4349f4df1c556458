// The collector's read routes, over HTTP or on a store in this process, so that both answer alike.
import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { createCollector } from '../collector/collector.js';
import type { Retention } from '../collector/options.js';
import { openStore } from '../collector/stores/open.js';
import { baseOf, showRefusal, whyUnreachable } from './location.js';

export type Parameters = Record<string, string | number | undefined>;

export interface ReadClient {
  /** A route under /v1. Rejects unless the answer is a success. */
  get(route: string, parameters: Parameters): Promise<Response>;
  close(): Promise<void>;
}

/** Retention is the business of the collector that owns the store. */
const KEEP_ALL: Required<Retention> = { days: Infinity, bytes: Infinity, sourceMapBytes: Infinity };

/** A failure that may pass, as when a collector restarts. */
export class Unavailable extends Error {}

export function connect(location: URL | string, token?: string): Promise<ReadClient> | ReadClient {
  return typeof location === 'string' ? storeClient(location) : urlClient(location, token);
}

function urlClient(collector: URL, token?: string): ReadClient {
  if (!token) throw new Error('reading from a collector needs its token: give --token, or set EMLOG_TOKEN');
  const base = new URL(`${baseOf(collector)}/`);
  return {
    async get(route, parameters) {
      const response = await fetch(requestFor(base, route, parameters, token)).catch((thrown: unknown) => {
        throw new Unavailable(`cannot reach ${base}: ${whyUnreachable(thrown)}`);
      });
      return checked(response, base.href);
    },
    close: async () => {},
  };
}

async function storeClient(spec: string): Promise<ReadClient> {
  // Opening would make the file, and a mistyped name would look like a store with nothing in it.
  const file = /^(?:sqlite|file):(.+)/.exec(spec)?.[1];
  if (file && !existsSync(file))
    throw new Error(`there is no store at ${file}; name one with --store or --url`);
  const store = openStore(spec);
  if (!store.archive)
    throw new Error(
      'this store can only be written to; to search its records, run emlog import FILE --store sqlite:emlog.db',
    );
  await store.check();
  const token = randomUUID();
  const collector = createCollector({ store, token, retention: KEEP_ALL });
  const base = new URL('http://localhost/');
  return {
    get: async (route, parameters) =>
      checked(await collector.fetch(requestFor(base, route, parameters, token)), 'the store'),
    close: collector.close,
  };
}

function requestFor(base: URL, route: string, parameters: Parameters, token: string): Request {
  const url = new URL(`v1/${route}`, base);
  for (const [name, value] of Object.entries(parameters))
    if (value !== undefined) url.searchParams.set(name, String(value));
  return new Request(url, { headers: { authorization: `Bearer ${token}` } });
}

async function checked(response: Response, source: string): Promise<Response> {
  const { ok, status, headers } = response;
  if (ok && headers.get('content-type')?.includes('json')) return response;
  if (ok) throw new Error(`${source} did not answer as an emlog collector does`);
  const message = `${source} answered with ${showRefusal(status, await response.text())}`;
  throw status === 429 || (status >= 500 && status !== 501) ? new Unavailable(message) : new Error(message);
}

// Where records are posted, and what a request to that place looks like.
import { attempt, warnOnce } from '../guards/diagnostics.js';
import type { CollectorOptions, RequestHeaders } from './options.js';

/** One POST, ready for any means of sending it. */
export interface Outgoing {
  url: string;
  /** The names are in lower case. */
  headers: RequestHeaders;
  body: string;
}

export interface Endpoint {
  /** It is a promise only if the app's `headers` function gives one. Throws or rejects if that function does. */
  request(lines: string[]): Outgoing | Promise<Outgoing>;
  /**
   * For a page or process that is ending, and cannot wait. Headers that are only promised are replaced by the
   * last ones that came. Undefined if none ever did.
   */
  requestAtOnce(lines: string[]): Outgoing | undefined;
}

export type EndpointOptions = Pick<CollectorOptions, 'key' | 'contentType' | 'headers' | 'urlParameters'>;

/** Frameworks' CSRF checks refuse `text/plain` from a caller that names no origin, as a server does not. */
export const SERVER_CONTENT_TYPE = 'application/x-ndjson';

export function createEndpoint(address: URL, options: EndpointOptions): Endpoint {
  const { key, contentType, headers = {}, urlParameters = true } = options;
  let lastHeaders: RequestHeaders | undefined;

  function remember(given: RequestHeaders | undefined): RequestHeaders {
    lastHeaders = contentType ? { 'content-type': contentType } : {};
    for (const [name, value] of Object.entries(given ?? {})) lastHeaders[name.toLowerCase()] = value;
    return lastHeaders;
  }

  function currentHeaders(): RequestHeaders | Promise<RequestHeaders> {
    const given = typeof headers === 'function' ? headers() : headers;
    return isPromise(given) ? given.then(remember, warnAndRethrow) : remember(given);
  }

  function build(lines: string[], requestHeaders: RequestHeaders): Outgoing {
    const url = new URL(address);
    if (urlParameters) {
      if (key) url.searchParams.set('key', key);
      url.searchParams.set('sentAt', `${Date.now()}`);
    }
    return { url: url.href, headers: requestHeaders, body: [...lines, ''].join('\n') };
  }

  return {
    request(lines) {
      try {
        const current = currentHeaders();
        return isPromise(current) ? current.then((came) => build(lines, came)) : build(lines, current);
      } catch (thrown) {
        return warnAndRethrow(thrown);
      }
    },
    requestAtOnce(lines) {
      const current = attempt(currentHeaders);
      // The failure has been warned of, and nobody is left to wait for the answer.
      if (isPromise(current)) current.catch(() => {});
      return lastHeaders && build(lines, lastHeaders);
    },
  };
}

/** By its `then`, since zone.js replaces the global `Promise` but not what an async function returns. */
export const isPromise = <Value>(value: Value | Promise<Value>): value is Promise<Value> =>
  typeof (value as Promise<Value> | undefined)?.then === 'function';

function warnAndRethrow(thrown: unknown): never {
  warnOnce('collector.headers failed, so records are waiting', thrown);
  throw thrown;
}

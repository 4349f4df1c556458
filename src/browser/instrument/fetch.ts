import { attempt } from '../../shared/guards/diagnostics.js';
import type { Fields } from '../../shared/record/record.js';
import { ERROR_HEADER } from '../../shared/wire/error-header.js';
import { patch } from './hooks.js';
import { absoluteUrl, startRequest } from './requests.js';
import { followPromise } from './waits.js';
import type { Part, Watcher } from './watchers.js';

type FetchArguments = [input: RequestInfo | URL, init?: RequestInit];

const usedPreloads = new WeakSet<Element>();

/** Firefox hands a preloaded response only to a request that has no added header. It does so once. */
function takesPreload(url: URL): boolean {
  const links = globalThis.document?.querySelectorAll<HTMLLinkElement>('link[rel~=preload][as=fetch]') ?? [];
  const link = [...links].find((each) => each.href === url.href && !usedPreloads.has(each));
  if (link) usedPreloads.add(link);
  return Boolean(link);
}

/** The options to call `fetch` with, and what to do when it settles. */
function prepare(watchers: Watcher[], [input, init]: FetchArguments) {
  const request = input as Partial<Request>;
  const options: RequestInit = {};
  // Not a spread, which would miss the getters of a Request that is given as the options.
  for (const key in init) (options as Fields)[key] = (init as Fields)[key];
  // A framework may mark its own calls with a member that is not enumerable, as SvelteKit does.
  for (const key of Object.getOwnPropertyNames(init ?? {})) (options as Fields)[key] = (init as Fields)[key];
  if (!Object.keys(options).length) {
    // The options that we are about to add would reset these.
    options.referrer = request.referrer;
    options.referrerPolicy = request.referrerPolicy;
  }

  const url = absoluteUrl(request.url ?? (input as string));
  const headers = new Headers(options.headers ?? request.headers);
  const method = options.method ?? request.method ?? 'GET';
  const isPreloaded = /^get$/i.test(method) && takesPreload(url);
  const takesHeaders = (options.mode ?? request.mode) !== 'no-cors' && !isPreloaded;
  const end = startRequest(watchers, method, url, headers, takesHeaders);
  // Another library's patch of `fetch` may spread the headers, which works only on a plain object.
  options.headers = Object.fromEntries(headers);
  return end && { options, end, signal: options.signal ?? request.signal };
}

export const watchFetch: Part = (watchers) => [
  patch(globalThis, 'fetch', (proceed: (args: FetchArguments) => Promise<Response>, args) => {
    // Arguments that cannot be read go to `fetch` as they are, to be refused in its own words.
    const call = attempt(() => prepare(watchers, args));
    // A test's stub may answer with anything.
    const onAnswer = (answer?: Partial<Response>): void =>
      attempt(() =>
        call?.end({ status: answer?.status ?? 0, hasServerError: answer?.headers?.has?.(ERROR_HEADER) }),
      );
    const onFailure = (thrown: unknown): void => call?.end({ thrown });
    return followPromise(proceed(call ? [args[0], call.options] : args), onAnswer, onFailure, call?.signal);
  }),
];

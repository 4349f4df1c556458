import { attempt } from '../../shared/guards/diagnostics.js';
import type { Fields } from '../../shared/record/record.js';
import { listen, patch } from './hooks.js';
import { startRequest } from './requests.js';
import type { Part, Watcher } from './watchers.js';

type FetchArguments = [input: RequestInfo | URL, init?: RequestInit];

const LEAVING_EVENTS = ['beforeunload', 'pagehide'] as const;

/** The options to call `fetch` with, and what to do when it settles. */
function prepare(watchers: Watcher[], [input, init]: FetchArguments) {
  const request = input as Partial<Request>;
  const options: RequestInit = {};
  // Not a spread, which would miss the getters of a Request that is given as the options.
  for (const key in init) (options as Fields)[key] = (init as Fields)[key];
  if (!Object.keys(options).length) {
    // The options that we are about to add would reset these.
    options.referrer = request.referrer;
    options.referrerPolicy = request.referrerPolicy;
  }

  const headers = new Headers(options.headers ?? request.headers);
  const method = options.method ?? request.method ?? 'GET';
  const takesHeaders = (options.mode ?? request.mode) !== 'no-cors';
  const end = startRequest(watchers, method, request.url ?? (input as string), headers, takesHeaders);
  // Another library's patch of `fetch` may spread the headers, which works only on a plain object.
  options.headers = Object.fromEntries(headers);
  return end && { options, end, signal: options.signal ?? request.signal };
}

export const watchFetch: Part = (watchers) => [
  patch(globalThis, 'fetch', (proceed: (args: FetchArguments) => Promise<Response>, args) => {
    // Arguments that cannot be read go to `fetch` as they are, to be refused in its own words.
    const call = attempt(() => prepare(watchers, args));
    if (!call) return proceed(args);

    // Leaving the page cancels a request with the same error as a dead network, in Firefox before `pagehide`.
    // A `beforeunload` listener can keep a page out of the back/forward cache, so these last only for the request.
    let isPageLeft = false;
    const response = proceed([args[0], call.options]);
    const listeners = LEAVING_EVENTS.map((type) =>
      listen(type, () => {
        isPageLeft = true;
      }),
    );
    const stopListening = (): void => listeners.forEach((undo) => undo());

    // The caller gets this chained promise, so a rejection is unhandled only if they leave it so.
    return response.finally(stopListening).then(
      (answer) => {
        call.end(answer.status);
        return answer;
      },
      (thrown?: Error) => {
        // `AbortSignal.timeout` aborts too, but there the server is at fault.
        const isAborted = call.signal?.aborted && thrown?.name !== 'TimeoutError';
        if (!isAborted && !isPageLeft) call.end(undefined, thrown);
        throw thrown;
      },
    );
  }),
];

import { attempt } from '../../shared/guards/diagnostics.js';
import { ERROR_HEADER } from '../../shared/wire/error-header.js';
import { markAsLogged } from '../page/logged-errors.js';
import { followEvents } from './event-owners.js';
import { patch } from './hooks.js';
import { watchLeaving } from './leaving.js';
import { absoluteUrl, startRequest, type EndRequest } from './requests.js';
import type { Part } from './watchers.js';

/** An XMLHttpRequest has no way to read back its method, URL or headers, so they are noted as they are set. */
interface Call {
  method: string;
  url: string;
  headers: Map<string, string>;
  /** True once we have set `traceparent`. */
  hasOurTraceparent?: boolean;
  end?: EndRequest;
  hasLeft?: () => boolean;
}

const DONE = 4;

export const watchXhr: Part = (watchers) => {
  const prototype = globalThis.XMLHttpRequest?.prototype;
  const calls = new WeakMap<XMLHttpRequest, Call>();
  // A tracer that patched `send` before us sets `traceparent` after us, and XHR would join the two values into an
  // invalid one. OpenTelemetry marks its patch. Any other tracer is known by its first header, which is dropped.
  let hasTracerBelow = (prototype?.send as { __wrapped?: boolean })?.__wrapped;

  function start(xhr: XMLHttpRequest, call: Call): EndRequest | undefined {
    call.hasLeft = watchLeaving();
    return startRequest(watchers, call.method, absoluteUrl(call.url), {
      get: (name) => call.headers.get(name),
      set(name, value) {
        if (name === 'traceparent' && hasTracerBelow) return;
        xhr.setRequestHeader(name, value);
        call.hasOurTraceparent ||= name === 'traceparent';
      },
    });
  }

  function endIfDone(this: XMLHttpRequest, event?: Event): void {
    const call = calls.get(this);
    const isAborted = event?.type === 'abort';
    if (!call || (this.readyState !== DONE && !isAborted)) return;
    calls.delete(this);
    const isCancelled = call.hasLeft?.() || isAborted;
    if (this.status) {
      // Chromium complains in the console of `getResponseHeader`, when another origin has not exposed the header.
      call.end?.({
        status: this.status,
        hasServerError: this.getAllResponseHeaders().includes(`${ERROR_HEADER}:`),
      });
    } else if (call.end && !isAborted) {
      if (!isCancelled) call.end({});
      markAsLogged(this);
    }
  }

  return [
    patch(prototype, 'open', (proceed, args: [string, string], xhr) => {
      // A handler that retries on the same object runs before our listener.
      endIfDone.call(xhr);
      calls.get(xhr)?.hasLeft?.();
      calls.set(xhr, { method: `${args[0]}`, url: args[1], headers: new Map() });
      return proceed(args);
    }),

    patch(prototype, 'setRequestHeader', (proceed, args: [string, string], xhr) => {
      const call = calls.get(xhr);
      const name = `${args[0]}`.toLowerCase();
      if (name === 'traceparent' && call?.hasOurTraceparent) {
        hasTracerBelow = true;
      } else {
        proceed(args);
        call?.headers.set(name, `${args[1]}`);
      }
    }),

    patch(prototype, 'send', (proceed, args, xhr) => {
      const call = calls.get(xhr);
      if (call && !call.hasLeft) {
        call.end = attempt(() => start(xhr, call));
        for (const type of ['load', 'error', 'timeout', 'abort']) xhr.addEventListener(type, endIfDone);
      }
      try {
        return proceed(args);
      } finally {
        // A synchronous request that fails throws, and fires no event.
        endIfDone.call(xhr);
      }
    }),

    // These three fire events at once, amid the work of whoever calls them.
    ...followEvents('XMLHttpRequest', ['open', 'send', 'abort']),
  ];
};

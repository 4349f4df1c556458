import { attempt } from '../../shared/guards/diagnostics.js';
import { patch } from './hooks.js';
import { startRequest, type EndRequest } from './requests.js';
import type { Part } from './watchers.js';

/** An XMLHttpRequest has no way to read back its method, URL or headers, so they are noted as they are set. */
interface Call {
  method: string;
  url: string;
  headers: Map<string, string>;
  end?: EndRequest;
}

const DONE = 4;

export const watchXhr: Part = (watchers) => {
  const prototype = globalThis.XMLHttpRequest?.prototype;
  const calls = new WeakMap<XMLHttpRequest, Call>();

  function endIfDone(this: XMLHttpRequest): void {
    if (this.readyState !== DONE) return;
    calls.get(this)?.end?.(this.status || undefined);
    calls.delete(this);
  }

  return [
    patch(prototype, 'open', (proceed, args: [string, string], xhr) => {
      // A handler that retries on the same object runs before our listener.
      endIfDone.call(xhr);
      calls.set(xhr, { method: `${args[0]}`, url: args[1], headers: new Map() });
      return proceed(args);
    }),

    patch(prototype, 'setRequestHeader', (proceed, args: [string, string], xhr) => {
      proceed(args);
      calls.get(xhr)?.headers.set(`${args[0]}`.toLowerCase(), `${args[1]}`);
    }),

    patch(prototype, 'send', (proceed, args, xhr) => {
      const call = calls.get(xhr);
      if (call) {
        const { method, url, headers } = call;
        const access = { get: headers.get.bind(headers), set: xhr.setRequestHeader.bind(xhr) };
        call.end ??= attempt(() => startRequest(watchers, method, url, access));
        for (const type of ['load', 'error', 'timeout']) xhr.addEventListener(type, endIfDone);
      }
      try {
        return proceed(args);
      } finally {
        // A synchronous request that fails throws, and fires no event.
        endIfDone.call(xhr);
      }
    }),
  ];
};

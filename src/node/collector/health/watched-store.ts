// Stands between the collector and its store, so that a failure of the store is told from a bug in a route.
import { Refusal } from '../routes/refusal.js';
import type { Store } from '../stores/store.js';
import { createOutageLog } from './report.js';

/** What a store threw. It has been reported already. */
export class StoreFailure extends Error {}

/** The same store, but its outages are reported, and it rejects with a `StoreFailure`. */
export function watchStore(store: Store, closing: AbortSignal): Store {
  const outages = createOutageLog();

  function failureOf(method: string, cause: unknown): unknown {
    // Neither a refusal nor a search that was called off is an outage.
    if (cause instanceof Refusal || (cause as Error | undefined)?.name === 'AbortError') return cause;
    const reason = cause instanceof Error ? cause.message : String(cause);
    if (!closing.aborted) outages.failed(method, `the store failed: ${reason} (in ${method})`);
    return new StoreFailure(reason, { cause });
  }

  async function outcomeOf(method: string, pending: Promise<unknown>): Promise<unknown> {
    try {
      const result = await pending;
      outages.worked(method, `the store works again (in ${method})`);
      return result;
    } catch (cause) {
      throw failureOf(method, cause);
    }
  }

  /** Watches each method of a part of the store, and the parts within it. */
  function watch<Part extends object>(part: Part, prefix = ''): Part {
    return new Proxy({} as Part, {
      get(_, key) {
        const member: unknown = Reflect.get(part, key);
        const name = prefix + String(key);
        if (typeof member === 'object' && member) return watch(member, `${name}.`);
        if (typeof member !== 'function') return member;
        return (...given: unknown[]) => {
          try {
            const result: unknown = member.apply(part, given);
            return result instanceof Promise ? outcomeOf(name, result) : result;
          } catch (cause) {
            throw failureOf(name, cause);
          }
        };
      },
    });
  }

  return watch(store);
}

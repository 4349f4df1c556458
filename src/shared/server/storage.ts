// Where the running scope is kept, and loggers that carry their scope with them.
import { attempt } from '../guards/diagnostics.js';
import type { StrictLogger } from '../logger/logger-api.js';
import { registry, SCOPE, type Scope, type ScopeStorage } from '../record/scope.js';
import type { Trace } from './trace-context.js';

/** The scope of a request or a job. Other copies of the package read these members too. */
export interface ServerScope extends Scope {
  trace?: Trace;
  /** The id is a page's, which outranks a tracer's. */
  isFromPage?: boolean;
  route?: string;
  /** True while this is the scope of a request that has no access record yet. */
  isOpenRequest?: boolean;
  request?: ServedRequest;
}

/** The request that a scope belongs to, as the code that runs within it sees it. */
export interface ServedRequest {
  method: string;
  url: string;
  /**
   * The access record of an `asset` is written at `trace` unless it fails, and so is that of a `file` that no route
   * takes. The `collector`'s is never written.
   */
  kind: 'app' | 'asset' | 'file' | 'collector';
  /** True once a framework's adapter serves it. Any other request that reaches one within it is an in-process call. */
  isAdapted?: boolean;
  /** Logs an error that the framework caught, unless this request has logged it. */
  reportError(error: unknown): void;
}

type StorageClass = new () => ScopeStorage;

interface Runtime {
  AsyncLocalStorage?: StorageClass;
  process?: { getBuiltinModule?(name: string): Runtime | undefined };
}

export interface Scoped {
  [SCOPE]?: ServerScope;
}

/** The one storage that every copy of the package uses. It is made on first use. */
export function scopeStorage(): ScopeStorage {
  const shared = registry();
  shared.scopes ??= createStorage();
  return shared.scopes;
}

/** The scope that a logger is tied to, or else the one that is running. */
export const currentScope = (log?: StrictLogger): ServerScope | undefined =>
  (log as Scoped | undefined)?.[SCOPE] ?? (registry().scopes?.getStore() as ServerScope | undefined);

/** Asks for `AsyncLocalStorage` at run time, since an import would break a browser or edge bundle. */
function createStorage(): ScopeStorage {
  const runtime = globalThis as Runtime;
  const Storage =
    runtime.AsyncLocalStorage ??
    attempt(() => runtime.process?.getBuiltinModule?.('node:async_hooks')?.AsyncLocalStorage);
  return Storage ? new Storage() : synchronousStorage();
}

/** Forgets the scope at the first `await`, so a later record may lack its user but never has another's. */
function synchronousStorage(): ScopeStorage {
  let running: Scope | undefined;
  return {
    getStore: () => running,
    run(scope, work, ...args) {
      const outer = running;
      running = scope;
      try {
        return work(...args);
      } finally {
        running = outer;
      }
    },
  };
}

/** A logger that keeps to a scope even where the async context is lost, as in a pool's callback. */
export const tieToScope = <Log extends StrictLogger>(log: Log, scope: ServerScope): Log =>
  log.child({ [SCOPE]: scope });

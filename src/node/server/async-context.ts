import { AsyncLocalStorage } from 'node:async_hooks';
import { registry, type Scope, type ScopeStorage } from '../../shared/record/scope.js';

/** The one storage that every copy of the package uses, for code that may import from Node. */
export function nodeScopeStorage(): ScopeStorage {
  const shared = registry();
  shared.scopes ??= new AsyncLocalStorage<Scope>();
  return shared.scopes;
}

/**
 * `emlog/server` imports nothing of Node, and finds `AsyncLocalStorage` through `process.getBuiltinModule`.
 * Node 21 to 22.2 lack that function, so there the Node build supplies the storage before any scope is opened.
 */
export function provideAsyncContext(): void {
  if (typeof process.getBuiltinModule !== 'function') nodeScopeStorage();
}

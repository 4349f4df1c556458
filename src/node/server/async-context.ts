import { AsyncLocalStorage } from 'node:async_hooks';
import { registry, type Scope } from '../../shared/record/scope.js';

/**
 * `emlog/server` imports nothing of Node, and finds `AsyncLocalStorage` through `process.getBuiltinModule`.
 * Node 21 to 22.2 lack that function, so there the Node build supplies the storage before any scope is opened.
 */
export function provideAsyncContext(): void {
  if (typeof process.getBuiltinModule !== 'function') registry().scopes ??= new AsyncLocalStorage<Scope>();
}

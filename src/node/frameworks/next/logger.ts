// What a logger needs under Next, with or without the adapter.
//
// With `cacheComponents`, Next fails a prerender that reads the clock or asks for randomness, and a record needs both.
// Next knows a prerender by an async context of its own, so under Next a logger's methods run outside that context.
import type { AsyncLocalStorage } from 'node:async_hooks';
import { attempt } from '../../../shared/guards/diagnostics.js';
import type { Logger } from '../../../shared/logger/logger-api.js';
import { SEVERITIES } from '../../../shared/record/record.js';
import { rememberLogger } from './host-flush.js';
import { loadedByNext } from './internals.js';

type RenderStorage = AsyncLocalStorage<unknown>;

const STORAGE_FILE = 'server/app-render/work-unit-async-storage.external.js';
const METHODS = [...SEVERITIES, 'fatal', 'emit', 'setUser', 'flush', 'close'] as const;

/** The same logger. Unless Next is running, it is left as it is, and so costs no more. */
export function fitForNext(log: Logger): Logger {
  // Next's bundler writes this variable's value in, so it is spelled out. Deno may refuse to read it.
  if (!attempt(() => process.env.NEXT_RUNTIME)) return log;
  rememberLogger(log);
  const storage = loadedByNext<{ workUnitAsyncStorage: RenderStorage }>(STORAGE_FILE)?.workUnitAsyncStorage;
  return storage ? detach(log, storage) : log;
}

function detach(log: Logger, storage: RenderStorage): Logger {
  const child = log.child.bind(log);
  const timer = log.timer.bind(log);
  // A bound function adds no frame to the stack, in which `callSite` counts.
  const methods = METHODS.map((name) => [
    name,
    storage.run.bind(storage, undefined, log[name].bind(log) as () => unknown),
  ]);
  return Object.assign(log, Object.fromEntries(methods), {
    child: (bindings) => detach(child(bindings), storage),
    timer: () => detach(timer(), storage),
  } satisfies Partial<Logger>);
}

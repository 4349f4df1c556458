import { attempt, expectOption } from '../guards/diagnostics.js';
import { isFunction } from '../guards/option-checks.js';
import { registry, type Registry } from '../record/scope.js';

/** What an adapter needs of a collector. The app makes it, so an adapter brings no collector into a bundle. */
export interface MountedCollector {
  handles(request: { method?: string; url?: string }): boolean;
  fetch(request: Request): Promise<Response>;
  close(): Promise<void>;
}

interface SharedCollector extends Registry {
  mountedCollector?: MountedCollector;
}

interface Runtime {
  process: { env: Record<string, string | undefined> };
}

/** Gives the app's collector. One that is given as a function is made when it is first asked for. */
export function collectorOnDemand(
  given?: MountedCollector | (() => MountedCollector),
): () => MountedCollector | undefined {
  function mount(made: MountedCollector): MountedCollector {
    expectOption(isFunction(made?.handles), 'collector', 'what createCollector gives');
    closeEarlierCollector(made);
    return made;
  }
  let collector = given && typeof given !== 'function' ? mount(given) : undefined;
  return () => {
    if (typeof given === 'function') collector ??= mount(given());
    return collector;
  };
}

/** Hot reload runs the app's set-up again. The collector that it made before is closed, with its thread and timers. */
function closeEarlierCollector(collector: MountedCollector): void {
  if (attempt(() => (globalThis as unknown as Runtime).process.env.NODE_ENV) !== 'development') return;
  const shared: SharedCollector = registry();
  if (shared.mountedCollector !== collector) shared.mountedCollector?.close().catch(() => undefined);
  shared.mountedCollector = collector;
}

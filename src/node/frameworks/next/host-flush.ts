// Flushing the adapter's logger after the access record is not enough under Next. What `after` runs may log later, and
// Next bundles the app's `log.ts` several times, so routes and pages have loggers that the adapter was never given.
import { hostContextAt, NEXT_CONTEXT, type HostContext } from '../../../shared/frameworks/flush.js';
import { attempt } from '../../../shared/guards/diagnostics.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';
import { registry, type Registry } from '../../../shared/record/scope.js';

interface SharedLoggers extends Registry {
  nextLoggers?: WeakRef<StrictLogger>[];
}

/** A host may give every request the same context. */
const followed = new WeakSet<HostContext>();

export function rememberLogger(log: StrictLogger): void {
  const shared: SharedLoggers = registry();
  const living = shared.nextLoggers?.filter((each) => each.deref()) ?? [];
  shared.nextLoggers = [...living, new WeakRef(log)];
}

function flushAllLoggers(): Promise<unknown> {
  const { nextLoggers = [] }: SharedLoggers = registry();
  return Promise.all(nextLoggers.map((each) => each.deref()?.flush()));
}

/** From here on, whatever the host waits for in this request is followed by a flush of every logger. */
export function flushAfterHostsWork(): void {
  attempt(() => {
    const context = hostContextAt(NEXT_CONTEXT);
    if (!context?.waitUntil || followed.has(context)) return;
    followed.add(context);
    const waitUntil = context.waitUntil.bind(context);
    context.waitUntil = (work) => waitUntil(Promise.resolve(work).finally(flushAllLoggers));
  });
}

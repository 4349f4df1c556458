// What `after` runs may log later than the access record, and so later than the flush that follows that record.
import type { WaitUntil } from '../../../shared/frameworks/flush.js';
import { attempt } from '../../../shared/guards/diagnostics.js';
import type { StrictLogger } from '../../../shared/logger/logger-api.js';

interface HostContext {
  waitUntil?: WaitUntil;
}

type Contexts = Record<symbol, { get?(): HostContext | undefined } | undefined>;

/** A host may give every request the same context. */
const followed = new WeakSet<HostContext>();

/** Next hands the work of `after` to the host's `waitUntil`. From here on, the host also waits for a flush after that work. */
export function flushAfterLateWork(log: StrictLogger): void {
  attempt(() => {
    const context = (globalThis as unknown as Contexts)[Symbol.for('@next/request-context')]?.get?.();
    if (!context?.waitUntil || followed.has(context)) return;
    followed.add(context);
    const waitUntil = context.waitUntil.bind(context);
    context.waitUntil = (work) => waitUntil(Promise.resolve(work).finally(() => log.flush()));
  });
}

// Decides which interaction the running code belongs to. Browsers have no async context, so the interaction is
// noted when a wait starts, and is made current again for the task in which the wait ends.
import { page } from '../page/page.js';
import { hasOwner } from './event-owners.js';
import { listen, patch, prototypeOf, type Undo } from './hooks.js';
import { queueTask } from './queue-task.js';
import { followWaits } from './waits.js';

/** An interaction, or the page load. */
interface Cause {
  correlationId: string;
  interaction?: unknown;
  element?: unknown;
  startedAt: number;
  /** After this, what it has left running belongs to the page load. */
  endsAt: number;
}

const LIFETIME_MS = 30_000;
/** A wait that began within the lifetime may outlast it. What follows that wait has this long. */
const GRACE_MS = 1000;

export function watchAttribution(): Undo[] {
  // A worker has no interactions.
  if (!globalThis.document) return [];
  const shared = page();
  const pageLoad = readCause();
  /** Work that could not be followed is given to this one. */
  let latest = pageLoad;
  let running = pageLoad;
  /** The cause of the rejections that the browser is now announcing. It follows `running`, a task behind. */
  let rejecting = pageLoad;
  let resumeSender: (() => void) | undefined;
  let refreshedAt = 0;
  let lastMessage: Event | undefined;

  function readCause(): Cause {
    const { correlationId, context } = shared;
    const { interaction, element } = context;
    const startedAt = Date.now();
    return { correlationId, interaction, element, startedAt, endsAt: startedAt + LIFETIME_MS };
  }

  /** Makes a cause current until the end of this task. */
  function enter(wanted: Cause, now = Date.now()): void {
    const cause = now < wanted.endsAt ? wanted : pageLoad;
    // A wait may end after `instrument` has been undone.
    if (cause === running || shared.attribution?.follow !== follow) return;
    const { correlationId, interaction, element } = cause;
    running = cause;
    shared.correlationId = correlationId;
    shared.context = { ...shared.context, interaction, element };
    queueTask(() => {
      rejecting = cause;
      enter(latest);
    });
  }

  function refresh(): void {
    // Whichever copy of the package watches for interactions starts one by setting the page's id.
    if (shared.correlationId !== running.correlationId) {
      latest = readCause();
      enter(latest);
    }
    // React renders in a message to a port, which it may have made before we could listen to it.
    const { event } = globalThis;
    if (event !== lastMessage && (event as MessageEvent)?.ports && 'start' in event!.target!) {
      lastMessage = event;
      if (!hasOwner(event!.target)) resumeSender?.();
    }
    refreshedAt = Date.now();
    enter(running, refreshedAt);
  }

  function follow(isRepeating?: boolean): () => void {
    const cause = running;
    const mayOutlast = !isRepeating && refreshedAt < cause.startedAt + LIFETIME_MS;
    return () => {
      const now = Date.now();
      if (mayOutlast && cause.endsAt < now + GRACE_MS) cause.endsAt = now + GRACE_MS;
      enter(cause, now);
    };
  }

  shared.attribution = {
    refresh,
    follow,
    resumePageLoad: () => enter(pageLoad),
    resumeLatest: () => enter(latest),
  };
  return [
    ...followWaits(),
    listen('unhandledrejection', () => enter(rejecting)),
    patch(prototypeOf('MessagePort'), 'postMessage', (proceed, args) => {
      refresh();
      resumeSender = follow();
      return proceed(args);
    }),
    () => {
      enter(pageLoad);
      shared.attribution = undefined;
    },
  ];
}

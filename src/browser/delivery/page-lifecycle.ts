// The events by which a page says that it may be about to end, or is back.
import { createTimer } from '../../shared/guards/timer.js';

export interface LifecycleListener {
  /** The page is being unloaded, or is only hidden. A phone may kill a hidden page without another event. */
  onLeave(isUnloading: boolean): void;
  /** The page is shown again, or is back online. */
  onReturn(): void;
}

export interface PageLifecycle {
  /** True from the start of an exit event until the next task, since the app's own handlers may log after ours. */
  isLeaving(): boolean;
  stop(): void;
}

const EVENTS = ['pagehide', 'pageshow', 'visibilitychange', 'online'];

export function watchPageLifecycle({ onLeave, onReturn }: LifecycleListener): PageLifecycle {
  let isLeaving = false;
  let handled: Event | undefined;
  const nextTask = createTimer(() => {
    isLeaving = false;
  });

  function handle({ type }: Event): void {
    const isExit = type === 'pagehide' || (type === 'visibilitychange' && document.hidden);
    if (!isExit) return onReturn();
    isLeaving = true;
    nextTask.start(0);
    onLeave(type === 'pagehide');
  }

  function handleOnce(event: Event): void {
    if (event !== handled) handle(event);
    handled = event;
  }

  // When Firefox is about to end a page's process, it halts the listener that is running, at any line, and
  // goes on to the next. So each event has a second listener, which does the work again if the first did not finish.
  const listeners = [handleOnce, (event: Event) => handleOnce(event)];
  function forEachListener(method: 'addEventListener' | 'removeEventListener'): void {
    for (const type of EVENTS) for (const listener of listeners) globalThis[method]?.(type, listener, true);
  }

  forEachListener('addEventListener');
  return {
    isLeaving: () => isLeaving,
    stop: () => forEachListener('removeEventListener'),
  };
}

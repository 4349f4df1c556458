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
  const nextTask = createTimer(() => {
    isLeaving = false;
  });

  function onEvent({ type }: Event): void {
    const isExit = type === 'pagehide' || (type === 'visibilitychange' && document.hidden);
    if (!isExit) return onReturn();
    isLeaving = true;
    nextTask.start(0);
    onLeave(type === 'pagehide');
  }

  for (const type of EVENTS) globalThis.addEventListener?.(type, onEvent, true);
  return {
    isLeaving: () => isLeaving,
    stop() {
      for (const type of EVENTS) globalThis.removeEventListener?.(type, onEvent, true);
    },
  };
}

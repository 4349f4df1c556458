// One control that has been pressed, until it answers or its time is up.
import { createTimer } from '../../shared/guards/timer.js';
import { watchSigns } from './signs.js';

export interface Suspect {
  /** Counts a click, and starts the wait anew. So a user who keeps clicking makes one record, after the last click. */
  addClick(): void;
  /** Ends the watch with no verdict. */
  stop(): void;
}

/** A control that was pressed but never clicked is `unclicked`. */
export type Verdict = { kind: 'answered' | 'unclicked' } | { kind: 'dead'; clicks: number };

export function watchSuspect(
  control: Element,
  timeoutMs: number,
  isPressed: (node: EventTarget) => boolean,
  onVerdict: (verdict: Verdict) => void,
): Suspect {
  const signs = watchSigns(control, isPressed, onSign);
  // A scroll is announced with the next frame, which a busy page may not have drawn yet.
  const timer = createTimer(() => requestAnimationFrame(onTimeUp));
  const clickTimes: number[] = [];
  let isOpen = true;

  function stop(): void {
    isOpen = false;
    timer.stop();
    signs.stop();
  }

  function decide(kind: Verdict['kind']): void {
    if (!isOpen) return;
    stop();
    onVerdict({ kind, clicks: clickTimes.length });
  }

  /** A user who has clicked for longer than the time, and then gives up and scrolls or leaves, had no answer. */
  function onSign(): void {
    const hasWaitedInVain = clickTimes.some((time) => time - clickTimes[0]! >= timeoutMs);
    decide(hasWaitedInVain && !signs.hasQuietlyChanged() ? 'dead' : 'answered');
  }

  function onTimeUp(): void {
    if (signs.hasQuietlyChanged()) decide('answered');
    else decide(clickTimes.length ? 'dead' : 'unclicked');
  }

  timer.start(timeoutMs);
  return {
    addClick() {
      // Two clicks on a toggle would leave things as they were.
      if (clickTimes.length && signs.hasQuietlyChanged()) return decide('answered');
      clickTimes.push(performance.now());
      timer.stop();
      timer.start(timeoutMs);
    },
    stop,
  };
}

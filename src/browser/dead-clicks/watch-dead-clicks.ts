import { deadClick } from '../../shared/catalog/browser-types.js';
import { attempt, expectOption } from '../../shared/guards/diagnostics.js';
import { checkFields, FUNCTION, numberFrom } from '../../shared/guards/option-checks.js';
import { outsideZone } from '../../shared/guards/outside-zone.js';
import { familyOf } from '../../shared/logger/family.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import { registry, type Registry } from '../../shared/record/scope.js';
import { nameTarget } from '../instrument/element-name.js';
import { isBrowser, listen, undoAll, type Undo } from '../instrument/hooks.js';
import { currentInteraction } from '../instrument/interactions.js';
import { writeFailure } from '../instrument/write-failure.js';
import { controlOf } from './controls.js';
import { watchSuspect, type Suspect, type Verdict } from './suspect.js';

/** The options of `watchDeadClicks`. */
export interface DeadClickOptions {
  /** How long nothing must happen. Defaults to 3000. */
  timeoutMs?: number;
  /** Return true for a control whose clicks are never to be reported. */
  ignore?: (control: Element) => boolean;
}

interface Pending {
  suspect: Suspect;
  /** The id and the element of the first click. */
  bindings?: ReturnType<typeof currentInteraction>;
}

interface SharedWatches extends Registry {
  /** The loggers that watch, the earliest first. Only one of them reports. */
  deadClickWatchers?: Set<StrictLogger>;
}

const DEFAULT_TIMEOUT_MS = 3000;

/**
 * Warns of a click on a control after which nothing happens, and writes the trail. Returns a function that undoes
 * it. On a server it does nothing. Throws on bad configuration.
 */
export function watchDeadClicks(log: StrictLogger, options: DeadClickOptions = {}): () => void {
  expectOption(log?.emit, 'log', 'a logger');
  checkFields(options, { timeoutMs: numberFrom(1, 60_000), ignore: FUNCTION });
  if (!isBrowser() || !globalThis.document) return () => {};

  const shared: SharedWatches = registry();
  shared.deadClickWatchers ??= new Set();
  const watchers = shared.deadClickWatchers;
  const own = log.child({});
  watchers.add(own);

  const isReporter = (): boolean => [...watchers].find((each) => !familyOf(each)?.isClosed) === own;
  const isWatched = (control: Element): boolean => isReporter() && !attempt(() => options.ignore?.(control));
  const hooks = outsideZone(() => watchClicks(log, options.timeoutMs ?? DEFAULT_TIMEOUT_MS, isWatched));
  return () => {
    watchers.delete(own);
    undoAll(hooks.splice(0));
  };
}

function watchClicks(log: StrictLogger, timeoutMs: number, isWatched: (control: Element) => boolean): Undo[] {
  const pending = new Map<Element, Pending>();
  const answeredAt = new WeakMap<Element, number>();
  let pressedPath: EventTarget[] = [];

  const isPressed = (node: EventTarget): boolean => pressedPath.includes(node);

  function conclude(control: Element, verdict: Verdict): void {
    const { bindings } = pending.get(control)!;
    pending.delete(control);
    if (verdict.kind === 'answered') answeredAt.set(control, performance.now());
    if (verdict.kind !== 'dead') return;
    const data = { element: bindings!.context.element, clicks: verdict.clicks };
    writeFailure(log, { type: deadClick, data, bindings, releasesTrail: true });
  }

  /** The watch starts with the press, since a menu may open before the click. */
  function onPress(event: Event): Pending | undefined {
    if (!event.isTrusted) return undefined;
    pressedPath = event.composedPath();
    const control = controlOf(event);
    if (!control) return undefined;
    // The second click of a double click may change nothing, because the first has done the work.
    const hasJustAnswered = performance.now() - (answeredAt.get(control) ?? -Infinity) < timeoutMs;
    if (!pending.has(control) && !hasJustAnswered && isWatched(control)) {
      const suspect = watchSuspect(control, timeoutMs, isPressed, (verdict) => conclude(control, verdict));
      pending.set(control, { suspect });
    }
    return pending.get(control);
  }

  function onClick(event: MouseEvent): void {
    // A press that went before has started the watch, or has been answered. Assistive technology makes none.
    const control = controlOf(event);
    const found = event.detail && control && event.isTrusted ? pending.get(control) : onPress(event);
    if (!found) return;
    const { correlationId, context } = currentInteraction();
    const element = context.element ?? nameTarget(event, () => undefined);
    found.bindings ??= { correlationId, context: { ...context, element } };
    found.suspect.addClick();
  }

  return [
    listen('pointerdown', onPress),
    listen('keydown', (event) => (event.key === 'Enter' || event.key === ' ') && onPress(event)),
    // The document hears a click after the window, where `instrument` gives it its id.
    listen('click', onClick, document),
    () => pending.forEach(({ suspect }) => suspect.stop()),
  ];
}

// Each thing that the user does starts one correlation id, however many events the browser fires for it.
import { interactionStarted } from '../../shared/catalog/browser-types.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { outsideZone } from '../../shared/guards/outside-zone.js';
import type { StrictLogger } from '../../shared/logger/logger-api.js';
import { newCorrelationId } from '../../shared/record/ids.js';
import type { Fields } from '../../shared/record/record.js';
import { noteActivity, page, pageScope } from '../page/page.js';
import { nameTarget } from './element-name.js';
import { isBrowser, listen } from './hooks.js';
import { addToTrail, type Part } from './watchers.js';

/** What each key activates. Anywhere else, it types or scrolls. */
const PRESSABLE = 'button,summary,[tabindex]:read-only';
const ACTIVATED_BY: Record<string, string> = { ' ': PRESSABLE, Enter: `${PRESSABLE},a,input` };

const OTHER_INPUT = ['pointerdown', 'keydown', 'keyup', 'beforeinput', 'wheel', 'scroll'] as const;

/** The id and the description of the interaction under way. */
export function currentInteraction(): { correlationId: string; context: Fields } {
  const { correlationId, context } = page();
  return { correlationId, context: { interaction: context.interaction, element: context.element } };
}

/**
 * A logger that stays with the current interaction for good, also across a wait that `instrument` cannot follow.
 * Call it before that wait. On a server, where the request's scope does this, it returns `log`.
 */
export function bindInteraction<Log extends StrictLogger>(log: Log): Log {
  return isBrowser() ? log.child(currentInteraction()) : log;
}

export const watchInteractions: Part = (watchers) => {
  const current = page();
  // One gesture can be a key, a click on a label, a click on its control, and a submit. It lasts until its
  // task ends, or its key comes up. The next press ends it too, since browsers run input ahead of timers.
  let gesture: Event | undefined;
  let latestTarget: EventTarget | undefined;

  function setInteraction(interaction?: string, element?: unknown): void {
    current.context = { ...current.context, interaction, element };
  }

  const customName = (element: Element): unknown =>
    watchers.map(({ nameElement }) => attempt(() => nameElement?.(element))).find(Boolean);

  /** A session that has ended must be replaced before the user's return counts as activity. */
  function keepSession(): void {
    for (const appName in current.apps) pageScope(appName);
    noteActivity();
  }

  /** Typing, scrolling and pressing belong to no interaction, unless the user types where they have just clicked. */
  function onOtherInput(event: Event): void {
    if (!event.isTrusted) return;
    const isTypingInTarget = /key|input/.test(event.type) && event.composedPath()[0] === latestTarget;
    if ((gesture && event.type !== 'scroll') || isTypingInTarget) current.attribution?.resumeLatest();
    else current.attribution?.resumePageLoad();
    // A script can scroll too.
    if (event.type !== 'scroll') keepSession();
  }

  function start(kind: string, event: Event): void {
    const element = nameTarget(event, customName);
    gesture = event;
    [latestTarget] = event.composedPath();
    setInteraction(kind, element);
    current.correlationId = newCorrelationId();
    current.attribution?.refresh();
    keepSession();
    addToTrail(watchers, interactionStarted);
  }

  function endAfterTask(): void {
    const ending = gesture;
    const end = (): void => {
      if (gesture === ending) gesture = undefined;
    };
    outsideZone(() => setTimeout(end));
  }

  function onActivation(event: Event): void {
    if (gesture) current.attribution?.resumeLatest();
    else start(event.type, event);
    endAfterTask();
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.repeat) return;
    gesture = undefined;
    const selector = ACTIVATED_BY[event.key];
    const target = event.composedPath()[0] as Element;
    if (selector && !event.isComposing && target.matches(selector)) start('key', event);
  }

  return [
    listen('pointerdown', () => {
      gesture = undefined;
    }),
    listen('keydown', onKeyDown),
    listen('keyup', endAfterTask),
    listen('click', onActivation),
    listen('submit', onActivation),
    ...OTHER_INPUT.map((type) => listen(type, onOtherInput)),
    () => setInteraction(undefined, undefined),
  ];
};

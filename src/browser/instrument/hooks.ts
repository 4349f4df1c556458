// The ways of hooking into a page. Each returns the function that undoes it.
import { attempt } from '../../shared/guards/diagnostics.js';
import { outsideZone } from '../../shared/guards/outside-zone.js';
import { hasOwn } from '../../shared/guards/safe-access.js';

export type Undo = () => void;

/** Undoes them in reverse order, since one method may be patched twice. */
export const undoAll = (hooks: Undo[]): void => [...hooks].reverse().forEach((undo) => undo());

type EventOf<Type> = Type extends keyof WindowEventMap ? WindowEventMap[Type] : Event;

type Method = (...args: unknown[]) => unknown;

/** True in a page or a web worker. Some servers have `addEventListener`, but they have no address. */
export const isBrowser = (): unknown => attempt(() => location.href && addEventListener);

/** The prototype of a global class, if this browser has the class. */
export const prototypeOf = (className: string): Record<string, unknown> | undefined =>
  (globalThis as unknown as Record<string, Method | undefined>)[className]?.prototype;

/** Hears an event before the page's own handlers can stop it, and never adds an error of its own. */
export function listen<Type extends string>(
  type: Type,
  handle: (event: EventOf<Type>) => void,
  target: EventTarget = globalThis,
): Undo {
  const listener = (event: Event): void => attempt(() => handle(event as EventOf<Type>));
  // Angular would look for changes after each event that a listener in its zone hears.
  outsideZone(() => target.addEventListener(type, listener, true));
  return () => target.removeEventListener(type, listener, true);
}

/** A proxy keeps the function's name, length and properties, by which libraries tell a fake or a patched one. */
function intercept<Owner extends object>(
  owner: Owner | undefined,
  name: keyof Owner,
  traps: ProxyHandler<Method>,
): Undo {
  const original = owner?.[name] as Method | undefined;
  if (!owner || typeof original !== 'function') return () => {};
  const wasOwn = hasOwn(owner, name);
  const proxy = new Proxy(original, traps);

  // Unlike an assignment, this does not throw on a page that has frozen its globals.
  Reflect.set(owner, name, proxy);
  return () => {
    // If someone has patched on top, their patch stays, and ours passes calls straight through.
    traps.apply = undefined;
    traps.construct = undefined;
    if (owner[name] !== proxy) return;
    if (wasOwn) Reflect.set(owner, name, original);
    else delete owner[name];
  };
}

/** Puts `around` in the place of a method, if there is one. `proceed` calls the method as it was. */
export function patch<Owner extends object, Args extends unknown[], Result = unknown>(
  owner: Owner | undefined,
  name: keyof Owner,
  around: (proceed: (args: Args) => Result, args: Args, self: Owner) => Result,
): Undo {
  return intercept(owner, name, {
    apply: (original, self, args) =>
      around((given) => original.apply(self, given) as Result, args as Args, self),
  });
}

/** Shows each new instance of a global class to `handle`, before the page can add a listener to it. */
export function onConstruct<Made = EventTarget>(
  className: string,
  handle: (made: Made, args: unknown[]) => void,
): Undo {
  return intercept(globalThis as Record<string, unknown>, className, {
    construct(original, args, newTarget) {
      const made = Reflect.construct(original, args, newTarget);
      attempt(() => handle(made, args));
      return made;
    },
  });
}

// The two ways of hooking into a page. Each returns the function that undoes it.
import { attempt } from '../../shared/guards/diagnostics.js';

export type Undo = () => void;

/** True in a page or a web worker. Some servers have `addEventListener`, but they have no address. */
export const isBrowser = (): unknown => attempt(() => location.href && addEventListener);

/** Hears an event before the page's own handlers can stop it, and never adds an error of its own. */
export function listen<Type extends keyof WindowEventMap>(
  type: Type,
  handle: (event: WindowEventMap[Type]) => void,
): Undo {
  const listener = (event: WindowEventMap[Type]): void => attempt(() => handle(event));
  addEventListener(type, listener, true);
  return () => removeEventListener(type, listener, true);
}

/** Puts `around` in the place of a method, if there is one. `proceed` calls the method as it was. */
export function patch<Owner extends object, Args extends unknown[], Result = unknown>(
  owner: Owner | undefined,
  name: keyof Owner,
  around: (proceed: (args: Args) => Result, args: Args, self: Owner) => Result,
): Undo {
  const original = owner?.[name] as ((...args: Args) => Result) | undefined;
  if (!owner || !original) return () => {};
  const wasOwn = Object.prototype.hasOwnProperty.call(owner, name);
  let isActive = true;

  function patched(this: Owner, ...args: Args): Result {
    const proceed = (given: Args): Result => original!.apply(this, given);
    return isActive ? around(proceed, args, this) : proceed(args);
  }

  // Unlike an assignment, this does not throw on a page that has frozen its globals.
  Reflect.set(owner, name, patched);
  return () => {
    // If someone has patched on top, their patch stays, and ours passes calls straight through.
    isActive = false;
    if (owner[name] !== patched) return;
    if (wasOwn) Reflect.set(owner, name, original);
    else delete owner[name];
  };
}

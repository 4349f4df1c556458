// The places where a page waits. `fetch` and XHR are followed by their own parts, with the functions here.
import { markAsLogged } from '../page/logged-errors.js';
import { page } from '../page/page.js';
import { listen, onConstruct, patch, prototypeOf, type Undo } from './hooks.js';
import { watchLeaving } from './leaving.js';

type Callback = (...args: unknown[]) => unknown;

const TIMERS = ['setTimeout', 'setInterval', 'requestAnimationFrame', 'requestIdleCallback'] as const;
const BODY_READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'];

/** Notes the current interaction. The result makes it current again. */
export const follow = (isRepeating?: boolean): (() => void) | undefined =>
  page().attribution?.follow(isRepeating);

/**
 * Resumes the interaction, and calls a handler, when a promise settles. The caller gets a chained promise, so a
 * rejection is unhandled only if they leave it so. A test's stub may give something else, which is passed on.
 */
export function followPromise<Value>(
  promise: Promise<Value>,
  onValue?: (value: Value) => void,
  onFailure?: (thrown: Error | undefined) => void,
  signal?: AbortSignal | null,
): Promise<Value> {
  if (!promise?.then) return promise;
  const resume = follow();
  const hasLeft = watchLeaving();
  return promise.then(
    (value) => {
      hasLeft();
      resume?.();
      onValue?.(value);
      return value;
    },
    (thrown?: Error) => {
      // An abort ends the wait amid the work of whoever aborted, which must keep its own id.
      // `AbortSignal.timeout` aborts too, but in a task of its own, and there the server is at fault.
      const isAborted = thrown?.name === 'AbortError' || (signal?.aborted && thrown?.name !== 'TimeoutError');
      if (!isAborted) resume?.();
      if (hasLeft()) markAsLogged(thrown);
      else if (!isAborted) onFailure?.(thrown);
      throw thrown;
    },
  );
}

/** The events of an instance belong to whoever made it, or last called one of these methods. */
export function followEvents(className: string, methods: string[], isRepeating?: boolean): Undo[] {
  const resumers = new WeakMap<object, (() => void) | undefined>();
  return [
    onConstruct(className, (made) => {
      resumers.set(made, follow(isRepeating));
      // An XHR fires `readystatechange` ahead of its other events, in the same task.
      for (const type of ['readystatechange', 'progress', 'load', 'open', 'message', 'error', 'close'])
        listen(type as 'message', () => resumers.get(made)?.(), made);
    }),
    ...methods.map((name) =>
      patch(prototypeOf(className), name, (proceed, args, self) => {
        resumers.set(self, follow(isRepeating));
        return proceed(args);
      }),
    ),
  ];
}

const followTimer = (name: (typeof TIMERS)[number]): Undo =>
  patch(globalThis, name, (proceed, args: unknown[]) => {
    const [handler] = args;
    if (typeof handler === 'function') {
      const resume = follow(name === 'setInterval');
      // A method keeps its name when it is minified, so that this frame can be told in a stack.
      args[0] = {
        emlogTimer(this: unknown, ...given: unknown[]) {
          resume?.();
          return (handler as Callback).apply(this, given);
        },
      }.emlogTimer;
    }
    return proceed(args);
  });

const followMethod = (owner: Record<string, unknown> | undefined, name: string): Undo =>
  patch(owner, name, (proceed: (args: unknown[]) => Promise<unknown>, args) => followPromise(proceed(args)));

export function followWaits(): Undo[] {
  // What `for await` reads a stream through has no global name.
  const iterator = prototypeOf('ReadableStream')?.values && new ReadableStream().values();
  return [
    ...TIMERS.map(followTimer),
    ...BODY_READERS.flatMap((name) =>
      ['Response', 'Blob'].map((owner) => followMethod(prototypeOf(owner), name)),
    ),
    followMethod(prototypeOf('ReadableStreamDefaultReader'), 'read'),
    followMethod(prototypeOf('ReadableStream'), 'pipeTo'),
    followMethod(iterator && Object.getPrototypeOf(iterator), 'next'),
    ...followEvents('FileReader', []),
    ...followEvents('Worker', ['postMessage'], true),
    ...followEvents('WebSocket', [], true),
    ...followEvents('EventSource', [], true),
  ];
}

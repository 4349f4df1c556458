// The places where a page waits. `fetch` and XHR are followed by their own parts, with the functions here
// and in event-owners.ts.
import { attempt } from '../../shared/guards/diagnostics.js';
import { markAsLogged } from '../page/logged-errors.js';
import { page } from '../page/page.js';
import { follow, followEvents, followMessages } from './event-owners.js';
import { listen, patch, prototypeOf, type Undo } from './hooks.js';
import { watchLeaving } from './leaving.js';
import { isWebKit, queueTask } from './queue-task.js';

const TIMERS = ['setTimeout', 'setInterval', 'requestAnimationFrame', 'requestIdleCallback'] as const;

/** An HTTP client may wait for a cookie, a signature or a stored token before it sends, as axios does. */
const WAITING_CLASSES = [
  'Response',
  'Blob',
  'ReadableStream',
  'ReadableStreamDefaultReader',
  'CookieStore',
  'SubtleCrypto',
  'Cache',
  'CacheStorage',
  'Clipboard',
  'Scheduler',
  'IDBFactory',
  'IDBDatabase',
  'IDBObjectStore',
  'IDBIndex',
];

const DATABASE_EVENTS = ['success', 'complete', 'error'];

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
  const { correlationId } = page();
  const hasLeft = watchLeaving();

  function resumeThen<Result>(goOn: () => Result): Result | Promise<Result> {
    // WebKit may settle a promise amid the microtasks of other work, which would then change its id. The task
    // resumes at its very start, so that any other promise that WebKit settles there waits its turn too.
    if (resume && isWebKit() && page().correlationId !== correlationId)
      return new Promise((resolve) => queueTask(() => resolve(resume()))).then(goOn);
    resume?.();
    return goOn();
  }

  return promise.then(
    (value) => {
      hasLeft();
      return resumeThen(() => {
        onValue?.(value);
        return value;
      });
    },
    (thrown?: Error) => {
      const wasLeaving = hasLeft();
      // An abort ends the wait amid the work of whoever aborted, which must keep its own id.
      // `AbortSignal.timeout` aborts too, but in a task of its own, and there the server is at fault.
      const isAborted = thrown?.name === 'AbortError' || (signal?.aborted && thrown?.name !== 'TimeoutError');
      if (wasLeaving) markAsLogged(thrown);
      if (wasLeaving || isAborted) throw thrown;
      return resumeThen(() => {
        onFailure?.(thrown);
        throw thrown;
      });
    },
  );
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
          return handler.apply(this, given);
        },
      }.emlogTimer;
    }
    return proceed(args);
  });

/** IndexedDB answers by events on what its methods return, and the rest by a promise. */
function followResult(proceed: (args: unknown[]) => unknown, args: unknown[]): unknown {
  const result = proceed(args);
  if (!(result instanceof EventTarget)) return followPromise(result as Promise<unknown>);
  const resume = follow();
  for (const type of DATABASE_EVENTS) listen(type, () => resume?.(), result);
  return result;
}

const followMethods = (prototype: Record<string, unknown> = {}): Undo[] =>
  Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([name, { value }]) => value && name !== 'constructor')
    .map(([name]) => patch(prototype, name, followResult));

export function followWaits(): Undo[] {
  // What `for await` reads a stream through has no global name.
  const streamIterator = attempt(() => Object.getPrototypeOf(new ReadableStream().values()));
  return [
    ...TIMERS.map(followTimer),
    ...[...WAITING_CLASSES.map(prototypeOf), streamIterator].flatMap((prototype) => followMethods(prototype)),
    ...followEvents('FileReader', []),
    ...followMessages(),
  ];
}

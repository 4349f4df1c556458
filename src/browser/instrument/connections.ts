// A socket, an event stream or a worker that fails to open tells only its own listeners, never the window.
import { resourceFailed } from '../../shared/catalog/browser-types.js';
import { listen, onConstruct, patch, prototypeOf } from './hooks.js';
import { currentInteraction } from './interactions.js';
import { watchLeaving } from './leaving.js';
import { absoluteUrl, withoutQuery } from './requests.js';
import { reportFailure, type Part } from './watchers.js';

export const watchConnections: Part = (watchers) => {
  /** Those that have not opened, failed or been closed, each with what says whether the user has left. */
  const opening = new WeakMap<object, () => boolean>();

  /** True if the connection was still opening, in a page that the user was not leaving. */
  function settle(connection: object): boolean {
    const hasLeft = opening.get(connection);
    opening.delete(connection);
    return hasLeft?.() === false;
  }

  function watch(className: string, connection: EventTarget, address: unknown): void {
    const data = { tag: className.toLowerCase(), url: withoutQuery(absoluteUrl(address as string).href) };
    const bindings = currentInteraction();
    // A worker never says that it has started, so there would be no end to watching for the user to leave.
    opening.set(connection, /Worker/.test(className) ? () => false : watchLeaving());
    listen('open', () => settle(connection), connection);
    listen(
      'error',
      // An error with a message was thrown by a worker's code, and goes on to the window.
      ({ message }) => {
        if (!message && settle(connection)) reportFailure(watchers, { type: resourceFailed, data, bindings });
      },
      connection,
    );
  }

  return ['WebSocket', 'EventSource', 'Worker', 'SharedWorker'].flatMap((className) => [
    onConstruct(className, (connection, [address]) => watch(className, connection, address)),
    // Closing a socket that is still opening fires `error` too.
    patch(prototypeOf(className), 'close', (proceed, args, connection) => {
      settle(connection);
      return proceed(args);
    }),
  ]);
};

// Leaving a page cancels its requests with the same error as a dead network, in Firefox before `pagehide`.
import { listen, undoAll } from './hooks.js';

/**
 * Starts to watch. The result stops, and says whether the user began to leave meanwhile. A `beforeunload` listener
 * can keep a page out of the back/forward cache, so it lasts only as long as the request.
 */
export function watchLeaving(): () => boolean {
  let hasLeft = false;
  const listeners = ['beforeunload', 'pagehide'].map((type) =>
    listen(type, () => {
      hasLeft = true;
    }),
  );
  return () => {
    undoAll(listeners);
    return hasLeft;
  };
}

import { outsideZone } from '../../shared/guards/outside-zone.js';

/** jsdom names Apple as its vendor too, but has no `DataTransfer`. */
export const isWebKit = (): boolean => 'DataTransfer' in globalThis && /Apple/.test(navigator.vendor);

/** It is kept, since an item calls nobody back once its `DataTransfer` has been garbage-collected. */
let transfer: DataTransfer | undefined;

/**
 * Queues a task that keeps its place among the browser's `unhandledrejection` events. These come in a later task
 * than the rejection, and other waits may end before it, so only the order tells whose they are. WebKit queues them
 * with the callback of `getAsString`, and other engines with `toggle` events. Unlike a timer, neither is slowed in a
 * hidden tab or seen by a test's fake clock.
 */
export function queueTask(work: (value: unknown) => void): void {
  outsideZone(() => {
    if (isWebKit()) {
      transfer ??= new DataTransfer();
      (transfer.items[0] ?? transfer.items.add('task', 'text/plain')!).getAsString(work);
    } else {
      Object.assign(document.createElement('details'), { ontoggle: work, open: true });
    }
  });
}

// How the pages of an origin tell each other that one of them has gone and left batches behind.
import { createTimer } from '../../../shared/guards/timer.js';

export interface Departures {
  /** Hears of pages that leave batches in localStorage. */
  watchLocalStorage(): void;
  /** Hears of pages that leave batches in IndexedDB, where there is a BroadcastChannel: Safari has one from 15.4. */
  joinChannel(): void;
  /** Tells the pages on the channel that this one is leaving batches. */
  announce(): void;
  /** Stops listening. An open channel would get the page evicted from the back/forward cache. */
  stop(): void;
}

/** Lets the last writes of a page that is leaving land, and its beacon too. */
const HANDOVER_MS = 500;
/** Every release sends this, and reads nothing from it. */
const LEAVING_MESSAGE = 0;

/** However the news comes, `onDeparture` is the one signal for it. */
export function createDepartures(queueName: string, onDeparture: () => void): Departures {
  const handover = createTimer(onDeparture);
  let channel: BroadcastChannel | undefined;

  function onMessage(): void {
    handover.stop();
    handover.start(HANDOVER_MS);
  }

  /** The page before this one may still be leaving, in another process. */
  function onStorage({ key, newValue }: StorageEvent): void {
    if (newValue && key?.startsWith(queueName)) onDeparture();
  }

  return {
    watchLocalStorage: () => globalThis.addEventListener?.('storage', onStorage),
    joinChannel() {
      if (channel || !globalThis.BroadcastChannel) return;
      channel = new BroadcastChannel(queueName);
      channel.onmessage = onMessage;
    },
    announce: () => channel?.postMessage(LEAVING_MESSAGE),
    stop() {
      handover.stop();
      channel?.close();
      channel = undefined;
      globalThis.removeEventListener?.('storage', onStorage);
    },
  };
}

// An uncaught error in a dedicated worker goes on to its page, without its stack. If both are instrumented, the
// page leaves the record to the worker. They agree over a BroadcastChannel, so that the app sees no message of ours.
import { outsideZone } from '../../shared/guards/outside-zone.js';
import { listen } from './hooks.js';

const QUESTION = 'recorded?';
const ANSWER = 'recorded';
/** A worker that is busy or has been terminated does not answer, and the page then writes the record. */
const PATIENCE_MS = 1000;
/** A worker's event has no `error`. Nor has that of the page's own `throw null`, which each engine words like this. */
const NOTHING_THROWN = /^(uncaught( exception:)? )?(null|undefined)$/i;

const announced = new Set<string>();
const questions = new Map<string, Promise<boolean>>();

const channelName = ({ filename, lineno, colno }: ErrorEvent): string =>
  `emlog ${filename}:${lineno}:${colno}`;

/** In a dedicated worker, tells the page that the errors from this event's place are recorded here. */
export function announceRecorded(event: ErrorEvent): void {
  const name = channelName(event);
  if (!('DedicatedWorkerGlobalScope' in globalThis) || announced.has(name)) return;
  announced.add(name);
  const channel = new BroadcastChannel(name);
  channel.onmessage = ({ data }) => data === QUESTION && channel.postMessage(ANSWER);
  // The page may have asked before this channel was open.
  channel.postMessage(ANSWER);
}

/** Whether a worker has recorded this error. Undefined if the error is not a worker's, or there is no way to ask. */
export function askWorkers(event: ErrorEvent): Promise<boolean> | undefined {
  const isFromWorker = event.isTrusted && event.error == null && !NOTHING_THROWN.test(event.message);
  if (!isFromWorker || !globalThis.BroadcastChannel) return;
  const name = channelName(event);
  if (!questions.has(name))
    questions.set(
      name,
      outsideZone(() => ask(name)),
    );
  return questions.get(name);
}

function ask(name: string): Promise<boolean> {
  const channel = new BroadcastChannel(name);
  return new Promise((resolve) => {
    const stopListening = listen('pagehide', giveUp);
    function giveUp(): void {
      resolve(false);
      stopListening();
      channel.close();
      questions.delete(name);
    }
    setTimeout(giveUp, PATIENCE_MS);
    channel.onmessage = ({ data }) => data === ANSWER && resolve(true);
    channel.postMessage(QUESTION);
  });
}

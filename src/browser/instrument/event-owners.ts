// The waits that end in an event. An object's events belong to the interaction that made it, or last used it.
import { attempt } from '../../shared/guards/diagnostics.js';
import { outsideZone } from '../../shared/guards/outside-zone.js';
import { page } from '../page/page.js';
import { listen, onConstruct, patch, prototypeOf, type Undo } from './hooks.js';

interface Owner {
  resume?: () => void;
}

/** An XHR fires `readystatechange` ahead of its other events, in the same task. */
const EVENTS = ['readystatechange', 'progress', 'load', 'open', 'message', 'error', 'close'];

const owners = new WeakMap<EventTarget, Owner>();

export const hasOwner = (target: EventTarget): boolean => owners.has(target);

/** Notes the current interaction. The result makes it current again. */
export const follow = (isRepeating?: boolean): (() => void) | undefined =>
  page().attribution?.follow(isRepeating);

/** Gives the targets' events to the current interaction. Targets that are first claimed together stay together. */
function claim(targets: EventTarget[], isRepeating?: boolean): void {
  const owner = owners.get(targets[0]!) ?? {};
  owner.resume = follow(isRepeating);
  for (const target of targets) {
    // Under jsdom a port is Node's, and a listener would start it and keep the process alive.
    if (hasOwner(target) || 'unref' in target) continue;
    owners.set(target, owner);
    for (const type of EVENTS) listen(type, () => owner.resume?.(), target);
  }
}

const claimOnCall = (className: string, method: string, isRepeating?: boolean): Undo =>
  patch(prototypeOf(className), method, (proceed, args, self) => {
    attempt(() => claim([self as unknown as EventTarget], isRepeating));
    return proceed(args);
  });

/** The events of an instance belong to whoever made it, or last called one of these methods. */
export const followEvents = (className: string, methods: string[], isRepeating?: boolean): Undo[] => [
  onConstruct(className, (made) => claim([made], isRepeating)),
  ...methods.map((name) => claimOnCall(className, name, isRepeating)),
];

/** A server gives a stream's events any names that it likes, so they are learnt as the page listens for them. */
function followNamedEvents(source: EventSource): void {
  const resume = follow(true);
  patch(source, 'addEventListener', (proceed, args: unknown[]) => {
    outsideZone(() => proceed([args[0], resume, true]));
    return proceed(args);
  });
}

export const followMessages = (): Undo[] => [
  ...['WebSocket', 'EventSource', 'BroadcastChannel'].flatMap((name) => followEvents(name, [], true)),
  ...followEvents('Worker', ['postMessage'], true),
  claimOnCall('MessagePort', 'postMessage', true),
  onConstruct('EventSource', followNamedEvents),
  onConstruct('SharedWorker', ({ port }: SharedWorker) => claim([port], true)),
  onConstruct('MessageChannel', ({ port1, port2 }: MessageChannel) => claim([port1, port2], true)),
];

// The failures that a browser announces by an event.
import {
  cspViolation,
  hiddenError,
  resourceFailed,
  uncaughtError,
  unhandledRejection,
} from '../../shared/catalog/browser-types.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { registry, type Registry } from '../../shared/record/scope.js';
import { watchConnections } from './connections.js';
import { listen } from './hooks.js';
import { currentInteraction } from './interactions.js';
import { isOwnRequest } from './requests.js';
import { isFromExtension, openWatchers, reportFailure, type Part, type Watcher } from './watchers.js';
import { announceRecorded, askWorkers } from './worker-errors.js';
import type { Failure } from './write-failure.js';

interface SharedFailures extends Registry {
  /** Put here by `earlyErrorScript`. */
  earlyFailures?: { event: Event; time: number }[];
}

/** The browser hides every detail of an error in another origin's script, so one record says it all. */
let hasReportedHiddenError = false;
/** The last URL that the Content Security Policy blocked. Its failure to load needs no second record. */
let blockedUrl: string | undefined;

function reportError(watchers: Watcher[], event: ErrorEvent, time?: number): void {
  const { message, error, filename, lineno, colno } = event;
  // An element that failed to load has no message. A ResizeObserver "loop" is harmless: it only means that
  // some work was put off until the next frame.
  if (message === undefined || (!error && /^ResizeObserver loop/.test(message))) return;
  if (!error && /^Script error/.test(message)) {
    if (!hasReportedHiddenError) reportFailure(watchers, { type: hiddenError, time });
    hasReportedHiddenError = true;
  } else {
    const data = { url: filename, line: lineno, column: colno };
    reportUncaught(watchers, event, { type: uncaughtError, data, thrown: error ?? message, time });
  }
}

function reportUncaught(watchers: Watcher[], event: ErrorEvent, failure: Failure): void {
  function write(written: Failure): void {
    reportFailure(watchers, written);
    if (openWatchers(watchers).length) announceRecorded(event);
  }

  const answer = askWorkers(event);
  if (answer) {
    const delayed = { ...failure, time: failure.time ?? Date.now(), bindings: currentInteraction() };
    void answer.then((isRecorded) => isRecorded || attempt(() => write(delayed)));
  } else {
    write(failure);
  }
}

function reportRejection(watchers: Watcher[], { reason }: PromiseRejectionEvent, time?: number): void {
  reportFailure(watchers, { type: unhandledRejection, thrown: reason, time });
}

function reportResource(watchers: Watcher[], { target }: Event, time?: number): void {
  const { localName, currentSrc, src, href } = target as HTMLImageElement & HTMLLinkElement;
  const url = currentSrc || src || href;
  if (localName && url && (src || url) !== blockedUrl)
    reportFailure(watchers, { type: resourceFailed, data: { tag: localName, url }, time });
}

/** Reports what `earlyErrorScript` has kept, as far as this watcher wants it. */
export function takeEarlyFailures(watcher: Watcher): void {
  const shared: SharedFailures = registry();
  const ifOn = (isOn?: boolean): Watcher[] => (isOn === false ? [] : [watcher]);
  for (const { event, time } of shared.earlyFailures?.splice(0) ?? []) {
    attempt(() => {
      if (event.type !== 'error')
        reportRejection(ifOn(watcher.rejections), event as PromiseRejectionEvent, time);
      else if ('message' in event) reportError(ifOn(watcher.errors), event as ErrorEvent, time);
      else reportResource(ifOn(watcher.resources), event, time);
    });
  }
}

export const watchErrors: Part = (watchers) => [listen('error', (event) => reportError(watchers, event))];

export const watchRejections: Part = (watchers) => [
  listen('unhandledrejection', (event) => reportRejection(watchers, event)),
];

export const watchResources: Part = (watchers) => [
  listen('error', (event) => reportResource(watchers, event)),
  ...watchConnections(watchers),
];

export const watchCsp: Part = (watchers) => [
  // The event's `sample` is left out, because it quotes the page.
  listen(
    'securitypolicyviolation',
    ({ effectiveDirective, blockedURI, disposition, sourceFile, lineNumber }) => {
      if (isOwnRequest(blockedURI) || isFromExtension(blockedURI)) return;
      if (disposition === 'enforce') blockedUrl = blockedURI;
      const data = {
        directive: effectiveDirective,
        blocked: blockedURI,
        disposition,
        url: sourceFile,
        line: lineNumber,
      };
      reportFailure(watchers, { type: cspViolation, data });
    },
  ),
];

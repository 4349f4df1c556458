// The failures that a browser announces by an event.
import {
  cspViolation,
  hiddenError,
  resourceFailed,
  uncaughtError,
  unhandledRejection,
} from '../../shared/catalog/browser-types.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { listen } from './hooks.js';
import { isOwnRequest } from './requests.js';
import { reportFailure, type Part } from './watchers.js';

/** True if a stack or a source names a browser extension, and none of the page's own scripts. */
const isFromExtension = (source: string): boolean =>
  /(chrome|moz|safari|web)-extension/.test(source) && !/https?:/.test(source);

const stackOf = (thrown: unknown): string => attempt(() => (thrown as Error).stack) ?? '';

export const watchErrors: Part = (watchers) => {
  let hasReportedHiddenError = false;
  return [
    listen('error', ({ message, error, filename, lineno, colno }) => {
      // An element that failed to load has no message, and is left to `watchResources`. A ResizeObserver
      // "loop" is harmless: it only means that some work was put off until the next frame.
      if (message === undefined || (!error && /^ResizeObserver loop/.test(message))) return;
      if (!error && /^Script error/.test(message)) {
        // The browser hides every detail of an error in another origin's script, so one record says it all.
        if (!hasReportedHiddenError) reportFailure(watchers, hiddenError);
        hasReportedHiddenError = true;
      } else if (!isFromExtension(filename + stackOf(error))) {
        reportFailure(
          watchers,
          uncaughtError,
          { url: filename, line: lineno, column: colno },
          error ?? message,
        );
      }
    }),
  ];
};

export const watchRejections: Part = (watchers) => [
  listen('unhandledrejection', ({ reason }) => {
    if (!isFromExtension(stackOf(reason))) reportFailure(watchers, unhandledRejection, undefined, reason);
  }),
];

export const watchResources: Part = (watchers) => [
  listen('error', ({ target }) => {
    const { localName, currentSrc, src, href } = target as HTMLImageElement & HTMLLinkElement;
    const url = currentSrc || src || href;
    if (localName && url && !isFromExtension(url))
      reportFailure(watchers, resourceFailed, { tag: localName, url });
  }),
];

export const watchCsp: Part = (watchers) => [
  // The event's `sample` is left out, because it quotes the page.
  listen(
    'securitypolicyviolation',
    ({ effectiveDirective, blockedURI, disposition, sourceFile, lineNumber }) => {
      if (isOwnRequest(blockedURI) || [blockedURI, sourceFile].some(isFromExtension)) return;
      reportFailure(watchers, cspViolation, {
        directive: effectiveDirective,
        blocked: blockedURI,
        disposition,
        url: sourceFile,
        line: lineNumber,
      });
    },
  ),
];

// The records that `emlog/browser` and `emlog/react` write. Each is its own export, so that a bundle holds
// only those that it uses.
import type { RecordType } from './define.js';

/** The page's code threw, and nothing caught it. The data gives the script's `url`, `line` and `column`. */
export const uncaughtError: RecordType = { code: 'puibrw001', severity: 'error', message: 'Uncaught error' };

/** A promise was rejected, and nothing handled it. Often the user saw an action do nothing. */
export const unhandledRejection: RecordType = {
  code: 'puibrw002',
  severity: 'error',
  message: 'Unhandled rejection',
};

/**
 * A script from another origin threw, and the browser hid the details. Written once a page. Loading the
 * script with `crossorigin` and a CORS header reveals them.
 */
export const hiddenError: RecordType = {
  code: 'puibrw003',
  severity: 'warn',
  message: 'Cross-origin script error',
};

/** An image, script, stylesheet or media file did not load. Suspect a content blocker or a stale deploy. */
export const resourceFailed: RecordType = { code: 'puibrw004', severity: 'warn', message: 'Resource failed' };

/** The page's Content Security Policy blocked something, or would have if `disposition` is `report`. */
export const cspViolation: RecordType = { code: 'puibrw005', severity: 'warn', message: 'CSP violation' };

/**
 * A request got no answer: the device was offline, the server was down or slow, or CORS or a content blocker
 * refused it. Browsers do not say which. The server may have no record of it.
 */
export const requestUnanswered: RecordType = {
  code: 'puibrw006',
  severity: 'error',
  message: 'Request got no answer',
};

/** A request was answered with a 5xx status. The server's records with this correlation id say why. */
export const requestFailed: RecordType = { code: 'puibrw007', severity: 'error', message: 'Request failed' };

/** The page's code called `console.error`. Written only if the app asks for it. */
export const consoleError: RecordType = { code: 'puibrw008', severity: 'error', message: 'Console error' };

/** The user clicked, submitted or pressed a key, which started this correlation id. Part of the trail. */
export const interactionStarted: RecordType = {
  code: 'puibrw010',
  severity: 'trace',
  message: 'Interaction',
};

/** The page moved to another route without loading. Part of the trail. */
export const routeChanged: RecordType = { code: 'puibrw011', severity: 'trace', message: 'Route changed' };

/** A request was answered with a status below 500. Part of the trail. */
export const requestAnswered: RecordType = { code: 'puibrw012', severity: 'trace', message: 'Request' };

/**
 * A React component threw. If `caught` is true the user saw an error boundary's fallback, and otherwise a
 * blank page. `componentStack` names the component first.
 */
export const renderFailed: RecordType = { code: 'puibrw020', severity: 'error', message: 'Render failed' };

/**
 * React could not take over the server's HTML, and drew it again. Suspect a time, a locale or a random value
 * in the markup, or a browser extension that changed it.
 */
export const hydrationFailed: RecordType = {
  code: 'puibrw021',
  severity: 'error',
  message: 'Hydration failed',
};

/** A React component threw, and then worked on a second try. The user saw nothing wrong. */
export const renderRecovered: RecordType = {
  code: 'puibrw022',
  severity: 'warn',
  message: 'Render recovered',
};

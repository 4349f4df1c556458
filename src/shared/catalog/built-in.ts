import * as browser from './browser-types.js';
import type { RecordType } from './define.js';
import { DROPPED_RECORDS, FREE_MESSAGE_CODE, REPEATED_ERROR } from './logger-types.js';
import * as server from './server-types.js';

const described = (type: RecordType, description: string): RecordType => ({ ...type, description });

/**
 * Every record type that emlog itself writes, with what support staff should know about it. The
 * descriptions are here, apart from the types, so that they stay out of a browser's bundle.
 */
export const builtInCatalog: Record<string, RecordType> = {
  freeMessage: described(
    { code: FREE_MESSAGE_CODE, severity: 'info', message: 'Free message' },
    'Logged through a level method, with no catalog entry. Its severity and message vary.',
  ),
  recordsDropped: described(
    DROPPED_RECORDS,
    'A page or a server gave up records that it could not deliver. The data counts them by reason.',
  ),
  errorRepeated: described(
    REPEATED_ERROR,
    'One error was logged many times in a row. The data has the id of its first record, and the count of ' +
      'copies that were not sent.',
  ),

  browserUncaughtError: described(
    browser.uncaughtError,
    "The page's code threw, and nothing caught it. The data gives the script's url, line and column.",
  ),
  browserUnhandledRejection: described(
    browser.unhandledRejection,
    'A promise was rejected, and nothing handled it. Often the user saw an action do nothing.',
  ),
  browserHiddenError: described(
    browser.hiddenError,
    'A script from another origin threw, and the browser hid the details. Written once a page. Loading ' +
      'the script with crossorigin and a CORS header reveals them.',
  ),
  browserResourceFailed: described(
    browser.resourceFailed,
    'An image, script, stylesheet or media file did not load, or a WebSocket, EventSource or worker did not ' +
      'open. Suspect a content blocker, a proxy or a stale deploy.',
  ),
  browserCspViolation: described(
    browser.cspViolation,
    "The page's Content Security Policy blocked something, or would have if disposition is report.",
  ),
  browserRequestUnanswered: described(
    browser.requestUnanswered,
    'A request got no answer: the device was offline, the server was down or slow, or CORS or a content ' +
      'blocker refused it. Browsers do not say which. The server may have no record of it.',
  ),
  browserRequestFailed: described(
    browser.requestFailed,
    "A request was answered with a 5xx status. The server's records with this correlation id say why.",
  ),
  browserConsoleError: described(
    browser.consoleError,
    "The page's code called console.error. Written only if the app asks for it.",
  ),
  browserWriteRefused: described(
    browser.writeRefused,
    'The user asked for a change, and the server refused it with a 4xx status. The trail shows what led to it.',
  ),
  browserInteractionStarted: described(
    browser.interactionStarted,
    'The user clicked, submitted or pressed a key, which started this correlation id. Part of the trail.',
  ),
  browserRouteChanged: described(
    browser.routeChanged,
    'The page moved to another route without loading. Part of the trail.',
  ),
  browserRequestAnswered: described(
    browser.requestAnswered,
    'A request was answered with a status below 500. Part of the trail.',
  ),
  browserDeadClick: described(
    browser.deadClick,
    'The user clicked a control, and nothing happened for 3 seconds. The data names the element, and counts ' +
      'the clicks.',
  ),
  browserPageNeverStarted: described(
    browser.pageNeverStarted,
    "A script threw or did not load, and the app's bundle never ran. The data has the name and place of each " +
      'failure. Suspect a stale deploy, a content blocker, or syntax that this browser does not know.',
  ),
  browserRenderFailed: described(
    browser.renderFailed,
    "A React component threw. If caught is true the user saw an error boundary's fallback, and otherwise " +
      'a blank page. componentStack names the component first.',
  ),
  browserFrameworkError: described(
    browser.frameworkError,
    'The framework caught an error in a render, a loader or a navigation, and showed its error page. If the ' +
      "message says little, the error was the server's, whose record has the same correlation id.",
  ),
  browserHydrationFailed: described(
    browser.hydrationFailed,
    "React could not take over the server's HTML, and drew it again. Suspect a time, a locale or a random " +
      'value in the markup, or a browser extension that changed it.',
  ),
  browserRenderRecovered: described(
    browser.renderRecovered,
    'A React component threw, and then worked on a second try. The user saw nothing wrong.',
  ),

  serverRequestCompleted: described(
    server.requestCompleted,
    'The server answered a request with a status below 500. The data has the method, URL, route and ' +
      'status, and context.durationMs says how long it took. A path listed as quiet is written at trace.',
  ),
  serverRequestFailed: described(
    server.requestFailed,
    "The server answered with a 5xx status, or its handler threw. The cause is this record's exception, " +
      'or else is in an earlier record with the same correlation id.',
  ),
  serverRequestAbandoned: described(
    server.requestAbandoned,
    'The connection closed before the whole answer was sent: the user left, or a client or proxy timed ' +
      'out. The server may have done the work all the same. There is a status only if the answer had begun.',
  ),
  serverErrorInRequest: described(
    server.errorInRequest,
    'The framework caught an error that the access record does not carry: the answer was not a 5xx, it ' +
      'had already begun, or another error came first. The user may have seen a broken page under status 200.',
  ),
  serverUncaughtException: described(
    server.uncaughtException,
    'An error was thrown that nothing caught. Unless the app has a handler of its own, the process ended ' +
      'right after this record, and the requests that it was serving have no access record.',
  ),
  serverUnhandledRejection: described(
    server.unhandledRejection,
    'A promise was rejected and nothing handled it. By default Node ends the process right after this ' +
      "record; the app's own handler or --unhandled-rejections may keep it running.",
  ),
};

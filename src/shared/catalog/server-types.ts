// The records that `emlog/server` and `emlog/node` write.
import type { RecordType } from './define.js';

/**
 * The server answered a request with a status below 500. The data has the method, URL, route and status,
 * and `context.durationMs` says how long it took. A path listed as `quiet` is written at `trace`.
 */
export const requestCompleted = {
  code: 'puisrv001',
  severity: 'info',
  message: 'Request completed',
} satisfies RecordType;

/**
 * The server answered with a 5xx status, its handler threw, or the body that it was sending failed. The
 * cause is this record's exception, or else is in an earlier record with the same correlation id.
 */
export const requestFailed = {
  code: 'puisrv002',
  severity: 'error',
  message: 'Request failed',
} satisfies RecordType;

/**
 * The connection closed before the whole answer was sent: the user left, or a client or proxy timed out.
 * The server may have done the work all the same. There is a status only if the answer had begun.
 */
export const requestAbandoned = {
  code: 'puisrv003',
  severity: 'warn',
  message: 'Request abandoned by the client',
} satisfies RecordType;

/**
 * An error was thrown that nothing caught. Unless the app has a handler of its own, the process ended
 * right after this record, and the requests that it was serving have no access record.
 */
export const uncaughtException = {
  code: 'puisrv004',
  severity: 'error',
  message: 'Uncaught exception',
} satisfies RecordType;

/**
 * A promise was rejected and nothing handled it. By default Node ends the process right after this record;
 * the app's own handler or `--unhandled-rejections` may keep it running.
 */
export const unhandledRejection = {
  code: 'puisrv005',
  severity: 'error',
  message: 'Unhandled promise rejection',
} satisfies RecordType;

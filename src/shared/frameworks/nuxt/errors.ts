// Nuxt and h3 wrap whatever was thrown in an error that has a status.
import { isObject, read } from '../../guards/safe-access.js';

/** What the Nitro plugin leaves in `event.context.emlog`, for the app's plugin while it renders on the server. */
export interface RenderReporter {
  nameRoute(route?: string): void;
  reportError(error: unknown): void;
}

function isHttpError(error: unknown): error is { statusCode: number; unhandled?: boolean } & Error {
  if (!isObject(error)) return false;
  const type = read(error, 'constructor') as { __h3_error__?: boolean } | undefined;
  return !!(type?.__h3_error__ ?? read(error, '__nuxt_error'));
}

/** The status of an error from `createError`. One that is `unhandled` has only copied that of what was thrown. */
export const statusOfNuxtError = (error: unknown): number | undefined =>
  isHttpError(error) && !error.unhandled ? error.statusCode : undefined;

/** A wrapper shares the stack of what was thrown. Any other `cause` is the app's own, and stays a cause. */
export function unwrapNuxtError(error: unknown): unknown {
  const isWrapper = isHttpError(error) && isObject(error.cause) && read(error.cause, 'stack') === error.stack;
  return isWrapper ? error.cause : error;
}

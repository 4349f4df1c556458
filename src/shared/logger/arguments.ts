// A level method takes its arguments in any order that users of console, pino or winston type.
import type { Encoder, Thrown } from '../encode/encoder.js';
import {
  isError,
  isLiteral,
  isObject,
  merge,
  optionalText,
  read,
  sharedKeys,
} from '../guards/safe-access.js';
import type { Draft, Fields } from '../record/record.js';

const PLACEHOLDER = /%[sdifjoOc%]/g;

/**
 * Fills in a draft's message, data and exception. The first string is the message, the first error is the
 * exception, and object literals are the data. The rest goes in `args`, so that nothing is dropped.
 */
export function readArguments(draft: Draft, args: unknown[], encoder: Encoder): void {
  let extras: unknown[] | undefined;
  for (let index = 0; index < args.length; index++) {
    const arg = args[index];
    if (typeof arg === 'string' && draft.message === undefined) {
      draft.message = arg;
      if (index + 1 < args.length && arg.includes('%')) {
        draft.message = arg.replace(PLACEHOLDER, (placeholder) => {
          if (placeholder === '%%') return '%';
          if (index + 1 === args.length) return placeholder;
          index++;
          const value = args[index];
          // The argument of `%c` is a style for the console, so it is left out.
          if (placeholder === '%c') return '';
          if (!isError(value)) return encoder.toText(value, encoder.limits.stringLength);
          draft.exception ??= value;
          return `${optionalText(value)}`;
        });
      }
    } else if (isLiteral(arg) && !(draft.data && sharedKeys(draft.data, arg).length)) {
      draft.data = draft.data ? merge(draft.data, arg) : (arg as Fields);
    } else if (draft.exception === undefined && isError(arg)) {
      draft.exception = arg;
    } else if (arg !== undefined) {
      extras ??= [];
      extras.push(arg);
    }
  }

  const { data } = draft;
  if (data && draft.exception === undefined) {
    // pino's users pass the error as `{ err }`, and many others as `{ error }`.
    const error = read(data, 'err') ?? read(data, 'error');
    if (isError(error)) draft.exception = error;
  }
  // In `catch (thrown) { log.error('failed', thrown) }`, what was thrown may be anything.
  if (draft.severity === 'error' && draft.exception === undefined && extras?.length === 1) {
    draft.exception = extras.pop();
  }
  if (extras?.length) {
    const freeKey = data && read(data, 'args') ? '_args' : 'args';
    draft.data = merge(data, { [freeKey]: extras });
  }
  draft.message ??= messageOf(data) ?? messageOf(draft.exception);
}

/** Leaves an error that was given as `{ err }` or `{ error }` out of the data, since it is the exception. */
export function takeErrorFromData(draft: Draft & Thrown): void {
  const { data, exception } = draft;
  if (!data || !isError(exception)) return;
  draft.errorKey = ['err', 'error'].find((key) => read(data, key) === exception);
  if (draft.errorKey) draft.data = merge(data, { [draft.errorKey]: undefined });
}

/** What follows the type in `emit`: data and what was thrown, or just an error. */
export function readTypedArguments(draft: Draft, args: unknown[]): void {
  const isOnlyError = args.length === 1 && isError(args[0]);
  draft.data = isOnlyError ? undefined : ((args[0] ?? undefined) as Fields | undefined);
  draft.exception = args[isOnlyError ? 0 : 1];
}

function messageOf(value: unknown): string | undefined {
  const message = isObject(value) && read(value, 'message');
  return typeof message === 'string' ? message : undefined;
}

import { isObject } from '../guards/safe-access.js';
import type { SerializedError } from '../record/record.js';
import { frameLines } from '../record/stack.js';
import { stringifyExact } from './exact-json.js';

/** The lines of an error's stack, without its heading. Another producer's stack may not be a string. */
export const framesOf = ({ stack, message }: SerializedError): string[] =>
  typeof stack === 'string' ? frameLines(stack, typeof message === 'string' ? message : '') : [];

/** Another producer's error may have no name or no message, and a cause's name may be any JSON. */
export const headlineOf = ({ name = 'Error', message = '' }: SerializedError): string =>
  `${typeof name === 'string' ? name : stringifyExact(name)}: ${message}`;

/** An error and its causes as one text, for platforms that have a single field for a stack. */
export function stackTraceOf(error: SerializedError): string {
  const { cause } = error;
  const own = [headlineOf(error), ...framesOf(error)].join('\n    ');
  return isSerializedError(cause) ? `${own}\nCaused by: ${stackTraceOf(cause)}` : own;
}

export const isSerializedError = (value: unknown): value is SerializedError =>
  isObject(value) && typeof value.message === 'string';

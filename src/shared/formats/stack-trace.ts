import { isObject } from '../guards/safe-access.js';
import type { SerializedError } from '../record/record.js';

/** V8 starts a stack with the name and the message. Other engines give only frames. */
export function framesOf({ stack, message }: SerializedError): string[] {
  if (typeof stack !== 'string') return [];
  // A message may quote another stack.
  const start = message ? stack.indexOf(`: ${message}\n`) : -1;
  const lines = stack.slice(start < 0 ? 0 : start + message.length + 2).split('\n');
  const firstFrame = lines.findIndex((each) => /^\s+at /.test(each));
  const frames =
    firstFrame < 0 ? lines.filter((each) => !message || !each.endsWith(message)) : lines.slice(firstFrame);
  return frames.map((frame) => frame.trim()).filter(Boolean);
}

/** Another producer's error may have no name, or no message. */
export const headlineOf = ({ name = 'Error', message = '' }: SerializedError): string =>
  `${name}: ${message}`;

/** An error and its causes as one text, for platforms that have a single field for a stack. */
export function stackTraceOf(error: SerializedError): string {
  const { cause } = error;
  const own = [headlineOf(error), ...framesOf(error)].join('\n    ');
  return isSerializedError(cause) ? `${own}\nCaused by: ${stackTraceOf(cause)}` : own;
}

export const isSerializedError = (value: unknown): value is SerializedError =>
  isObject(value) && typeof value.message === 'string';

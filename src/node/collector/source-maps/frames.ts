// Finds the stacks in a record, and the frames in a stack.
import { parseFFOrSafariString, parseV8OrIeString } from 'error-stack-parser-es/lite';
import { isObject } from '../../../shared/guards/safe-access.js';
import type { LogRecord } from '../../../shared/record/record.js';
import type { Stack, StackFrame } from '../../../shared/wire/read-api.js';

/** Anyone may post a record, and the parser's patterns are slow on long lines. */
const LONGEST_LINE = 1000;
const MOST_LINES = 200;
const MOST_STACKS = 32;

const STACK_KEYS = ['stack', 'componentStack'];
const POSITION = /:\d{1,9}:\d{1,9}\)?$/;
const V8_FRAME = /^\s*at /;
/** `name@file`, or in Safari the file alone. */
const OTHER_FRAME = /^(?:[^@]{0,200}@)?[^\s"]+$/;

/** The stacks of the exception, of its causes and members, and of errors in the data; outermost first. */
export function stacksOf(record: LogRecord): Stack[] {
  const stacks: Stack[] = [];
  const queue: [prefix: string, holder: object][] = [['', record]];
  for (const [prefix, holder] of queue) {
    for (const [key, value] of Object.entries(holder)) {
      if (isObject(value)) queue.push([`${prefix}${key}.`, value]);
      else if (typeof value === 'string' && STACK_KEYS.includes(key))
        stacks.push({ path: prefix + key, frames: framesOf(value) });
      if (stacks.length === MOST_STACKS) return stacks;
    }
  }
  return stacks;
}

/** Only the frames that have a line and a column. */
function framesOf(stack: string): StackFrame[] {
  const lines = stack
    .split(/\r?\n/, MOST_LINES)
    .filter((line) => line.length <= LONGEST_LINE && POSITION.test(line));
  // V8 starts with the message, which may itself end in a position.
  const v8Lines = lines.filter((line) => V8_FRAME.test(line));
  const parsed = v8Lines.length
    ? v8Lines.flatMap((line) => parseV8OrIeString(line.replace('at async ', 'at ')))
    : lines
        .filter((line) => OTHER_FRAME.test(line))
        .flatMap((line) => parseFFOrSafariString(/^\w+:\/\/|^[^@]*$/.test(line) ? `@${line}` : line));
  return parsed.flatMap(({ function: name, file, line, col: column }) =>
    file && line && column ? [{ function: name, file, line, column }] : [],
  );
}

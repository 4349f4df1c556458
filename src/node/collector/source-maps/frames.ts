// Finds the stacks in a record, and in each the frames that a source map could resolve.
import { isObject } from '../../../shared/guards/safe-access.js';
import type { LogRecord } from '../../../shared/record/record.js';
import { parseStack, type Frame } from '../../../shared/record/stack.js';
import type { Stack } from '../../../shared/wire/read-api.js';

/** Anyone may post a record, so these bound the work of resolving one. */
const LONGEST_NAME = 1000;
const LARGEST_POSITION = 999_999_999;
const MOST_LINES = 200;
const MOST_STACKS = 32;

const STACK_KEYS = ['stack', 'componentStack'];
/** What engines give as the file of code that was run from a string. */
const NO_FILE = /^(?:<anonymous>|eval)$| line \d+ > /;

/** The stacks of the exception, of its causes and members, and of errors in the data; outermost first. */
export function stacksOf(record: LogRecord): Stack[] {
  const stacks: Stack[] = [];
  const queue: [prefix: string, holder: object][] = [['', record]];
  for (const [prefix, holder] of queue) {
    for (const [key, value] of Object.entries(holder)) {
      if (isObject(value)) queue.push([`${prefix}${key}.`, value]);
      else if (typeof value === 'string' && STACK_KEYS.includes(key))
        stacks.push({ path: prefix + key, frames: parseStack(value, MOST_LINES).filter(isResolvable) });
      if (stacks.length === MOST_STACKS) return stacks;
    }
  }
  return stacks;
}

const isResolvable = ({ function: name = '', file, line, column }: Frame): boolean =>
  name.length + file.length <= LONGEST_NAME &&
  !NO_FILE.test(file) &&
  [line, column].every((position) => position >= 1 && position <= LARGEST_POSITION);

// Gives the same name to every record of one fault, by leaving out whatever a new release or another
// occurrence would change.
import { createHash } from 'node:crypto';
import { FREE_MESSAGE_CODE } from '../../../shared/catalog/logger-types.js';
import type { LogRecord } from '../../../shared/record/record.js';
import { cutFrame, type RawFrame } from '../../../shared/record/stack.js';

/** Bounds on what is read of a record, which keep each pattern below cheap on any input. */
const TEXT_CHARACTERS = 400;
const STACK_LINES = 30;
const LONGEST_MINIFIED_NAME = 3;

/** What varies in a message, in the order in which it is taken out. */
const VARIABLE_PARTS = [
  // A URL's host, and its query.
  /(?<=:\/\/)[^\s/]+|\?[^\s=]+=\S*/g,
  // A script's or a style sheet's name, and an email address.
  /[\w.-]+\.(?:m?js|css)\b|[\w.+-]+@[\w.-]+/g,
  // Any word with a digit in it: numbers, ids, dates.
  /(?<![\w-])[A-Za-z_-]*\d[\w-]*/g,
  // A minified variable, where engines name one: `e.map is not a function`, `access 'Xe' before`.
  /(?<![\w$.])[\w$]{1,3}(?=\.[\w$]|[([]| is (?:not|undefined|null)|' before|' as it)/g,
  // A run of the above, such as a decimal or a list of ids.
  /#(?:[.,: ]*#)+/g,
];

const LIBRARY_FILE = /^node:|node_modules/;
/** A script's name up to its hash. A name of 8 characters, or one that has a digit, may be all hash. */
const FILE_STEM = /[/\\](?![\w-]{8}\.\w+$)([A-Za-z_]+)(?:[-.][\w.-]*)?\.(?:[cm]?[jt]sx?|vue|svelte)$/;

/** The record's error group, if it reports an error. */
export function fingerprintOf({
  appName,
  code,
  message,
  exception,
  severity,
}: LogRecord): string | undefined {
  if (!exception && severity !== 'error') return undefined;
  const traits = [appName, code];
  // A catalog's message may be reworded, and says no more than the code does.
  if (!exception || code === FREE_MESSAGE_CODE) traits.push(templateOf(message));
  if (exception)
    traits.push(unminified(exception.name), templateOf(exception.message), originOf(exception.stack));
  return createHash('sha256').update(traits.join('\n')).digest('hex').slice(0, 16);
}

const unminified = (name = ''): string => (name.length > LONGEST_MINIFIED_NAME ? name : '');

/** Only the start counts, since the place where a long message is cut moves with the values in it. */
const templateOf = (message = ''): string =>
  VARIABLE_PARTS.reduce((text, part) => text.replace(part, '#'), message.slice(0, TEXT_CHARACTERS)).slice(
    0,
    TEXT_CHARACTERS / 2,
  );

/** The file and function of the app's topmost frame, as far as a minifier and a bundler leave them alone. */
function originOf(stack = ''): string {
  for (const line of stack.split('\n', STACK_LINES)) {
    const frame = groupingFrame(line.slice(0, TEXT_CHARACTERS));
    if (!frame || LIBRARY_FILE.test(frame.file)) continue;
    const [, file = ''] = FILE_STEM.exec(frame.file.replace(/[?#].*/, '')) ?? [];
    const withoutAlias = frame.function?.replace(/ \[as .*/, '');
    return `${file} ${unminified(withoutAlias?.split(/[^\w$]/).pop())}`;
  }
  return '';
}

/**
 * Fingerprints are stored, so reading one more kind of frame, or reading one better, would split existing groups.
 * They therefore use the raw cut, and only of V8's indented frames and of others' that have no space before the `@`.
 */
function groupingFrame(line: string): RawFrame | undefined {
  const frame = cutFrame(line);
  if (frame?.syntax === 'v8') return /^\s/.test(line) ? frame : undefined;
  return frame?.function === undefined || /\s/.test(frame.function) ? undefined : frame;
}

// Gives the same name to every record of one fault, by leaving out whatever a new release or another
// occurrence would change.
import { createHash } from 'node:crypto';
import { FREE_MESSAGE_CODE } from '../../shared/catalog/logger-types.js';
import type { LogRecord } from '../../shared/record.js';

/** Bounds on what is read of a record, which keep each pattern below cheap on any input. */
const TEXT_CHARACTERS = 400;
const STACK_LINES = 30;

/** A minified variable, where engines name one: `e.map is not a function`, `access 'Xe' before`. */
const MINIFIED_VARIABLE =
  /(?<![\w$.])[\w$]{1,3}(?=\.[\w$]|[([]| is (?:not|undefined|null)|' before|' as it)/g;
/** `at name (file:1:2)` in V8, and `name@file:1:2` in Firefox and Safari. */
const FRAME = /^(?:\s+at (?:(.*?) \()?|([^@\s]*)@)(.+?):\d+:\d+\)?$/;
const LIBRARY_FILE = /^node:|node_modules/;
const LONGEST_MINIFIED_NAME = 3;
/** A file named by its hash alone has a digit in its name, or else the usual length of a hash. */
const HASH = /\d|^[\w-]{8}\.\w+$/;

/** The record's error group, if it reports an error. */
export function fingerprintOf(record: LogRecord): string | undefined {
  const { appName, code, message, exception, severity } = record;
  if (!exception && severity !== 'error') return undefined;
  const traits = exception
    ? [exception.name, templateOf(exception.message), originOf(exception.stack)]
    : [code, code === FREE_MESSAGE_CODE ? templateOf(message) : ''];
  return createHash('sha256')
    .update([appName, ...traits].join('\n'))
    .digest('hex')
    .slice(0, 16);
}

export const occurrencesOf = (_record: LogRecord): number => 1;

function templateOf(message = ''): string {
  return message
    .slice(0, TEXT_CHARACTERS)
    .replace(/\b(https?:\/\/)[^\s/]*(\S*)/g, (_url, _scheme, path: string) => path.replace(/[?#].*/, ''))
    .replace(/[\w-]+\.(m?js|css)\b/g, '#.$1')
    .replace(/[\w@+-]+(?:[.,:][\w@+-]+)*/g, (word) => (word.includes('@') ? '#' : word))
    .replace(/[\w-]+/g, (word) => (/\d/.test(word) ? '#' : word))
    .replace(/#(?:[.,: ]*#)+/g, '#')
    .replace(MINIFIED_VARIABLE, '_')
    .slice(0, TEXT_CHARACTERS / 2);
}

/** The file and function of the app's topmost frame, as far as a minifier and a bundler leave them alone. */
function originOf(stack = ''): string {
  for (const line of stack.split('\n', STACK_LINES)) {
    const [, v8Name, otherName, url] = FRAME.exec(line.slice(0, TEXT_CHARACTERS)) ?? [];
    if (!url || LIBRARY_FILE.test(url)) continue;
    const file = url
      .replace(/[?#].*/, '')
      .split(/[/\\]/)
      .pop()!;
    const stem = file.split(/[-.]/)[0]!;
    const name = /[\w$]*$/.exec((v8Name ?? otherName ?? '').replace(/ \[as .*/, ''))![0];
    const isHashed = HASH.test(stem) || (!/\d/.test(file) && HASH.test(file));
    return `${isHashed ? '' : stem} ${name.length > LONGEST_MINIFIED_NAME ? name : ''}`;
  }
  return '';
}

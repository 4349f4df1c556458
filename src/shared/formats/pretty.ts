import { isObject } from '../guards/safe-access.js';
import type { Fields, LogRecord } from '../record/record.js';
import { escapeCharacter, parseExact, stringifyExact } from './exact-json.js';
import { framesOf, headlineOf, isSerializedError } from './stack-trace.js';

/** The options of `pretty`. */
export interface PrettyOptions {
  /** Adds terminal colours. */
  color?: boolean;
  /** Adds the date, the app and its version, for records of many days and apps. */
  wide?: boolean;
}

const BOLD = 1;
const DIM = 2;
const RED = 31;
const CYAN = 36;
const SEVERITY_COLORS: Record<string, number> = { trace: 90, debug: 34, info: 32, warn: 33, error: RED };
const INDENT = '    ';
/** Without a bound, the indentation of a record's nested errors could be a hundred times its size. */
const DEEPEST_INDENT = 24;
const UTC_TIME = /^[\d-]{10}T([\d:.]+)Z$/;

/** Control characters, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text that a terminal shows and does not obey. */
export function neutralize(text: string): string {
  return text.replace(UNSAFE, (character) => (character === '\n' ? '\\n' : escapeCharacter(character)));
}

/** A record for people: one heading line, then its error's chain. Logged text cannot steer the terminal. */
export function pretty(line: string, { color = false, wide = false }: PrettyOptions = {}): string {
  const { emLog, index, id, team, appName, appVersion, ...shown } = parseExact(line) as LogRecord;
  const { time, severity, code, message, logger, context, exception, [code ?? '']: data, ...rest } = shown;

  const paint = (style: number | undefined, text: unknown): string => {
    const safe = neutralize(String(text));
    return color && style ? `\x1b[${style}m${safe}\x1b[0m` : safe;
  };
  const pairs = (fields: unknown, style?: number): string[] =>
    Object.entries(isObject(fields) ? fields : {})
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => paint(DIM, `${key}=`) + paint(style, showValue(value)));

  const details: string[] = [];

  function addError(error: unknown, label: string, indent: string): void {
    if (!isSerializedError(error)) {
      details.push(indent + paint(RED, label + showValue(error)));
      return;
    }
    const { name, message, stack, cause, errors, ...fields } = error;
    const members: unknown[] = Array.isArray(errors) ? errors : [];
    const own: Fields = members.length ? fields : { ...fields, errors };
    details.push(indent + [paint(RED, label + headlineOf(error)), ...pairs(own)].join(' '));
    for (const frame of framesOf(error)) details.push(indent + INDENT + paint(DIM, frame));
    const memberIndent = indent.length < DEEPEST_INDENT ? indent + INDENT : indent;
    for (const [place, member] of members.entries()) addError(member, `[${place}] `, memberIndent);
    if (cause !== undefined) addError(cause, 'caused by ', indent);
  }

  const heading = [
    paint(DIM, wide ? time : (UTC_TIME.exec(time)?.[1] ?? time)),
    paint(SEVERITY_COLORS[severity], String(severity).toUpperCase().padEnd(5)),
    wide && paint(DIM, `${appName}@${appVersion}`),
    !(wide && logger === appName) && paint(DIM, logger),
    code && paint(CYAN, code),
    message && paint(BOLD, message),
    ...pairs(data),
    ...pairs(withoutClashes(context, data), DIM),
    ...pairs(rest, DIM),
  ];
  if (exception) addError(exception, '', INDENT);
  return [heading.filter(Boolean).join(' '), ...details].join('\n');
}

/** The context, with a prefix on each key that the data also has, as a page's `url` and its request's. */
function withoutClashes(context: unknown, data: unknown): unknown {
  if (!isObject(context) || !isObject(data)) return context;
  const dataKeys = new Set(Object.keys(data));
  const labelOf = (key: string): string => (dataKeys.has(key) ? `context.${key}` : key);
  return Object.fromEntries(Object.entries(context).map(([key, value]) => [labelOf(key), value]));
}

const showValue = (value: unknown): string =>
  typeof value === 'string' && /^[^\s"=]+$/.test(value) ? value : stringifyExact(value);

import { isObject } from '../fields.js';
import type { Fields, LogRecord, SerializedError } from '../record.js';

/** The options of `pretty`. */
export interface PrettyOptions {
  /** Adds terminal colours. */
  color?: boolean;
}

const BOLD = 1;
const DIM = 2;
const RED = 31;
const CYAN = 36;
const SEVERITY_COLORS: Record<string, number> = { trace: 90, debug: 34, info: 32, warn: 33, error: RED };
const INDENT = '    ';

/** Control characters, and the marks that reorder text. */
const UNSAFE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** Text that a terminal shows and does not obey. */
export function neutralize(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === '\n' ? '\\n' : `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A record for people: one heading line, then its error's chain. Logged text cannot steer the terminal. */
export function pretty(line: string, { color = false }: PrettyOptions = {}): string {
  const record = JSON.parse(line) as LogRecord;
  const { time, severity, code, message, logger, correlationId, instanceId, userId, context, exception } =
    record;

  const paint = (style: number | undefined, text: unknown): string => {
    const safe = neutralize(String(text));
    return color && style ? `\x1b[${style}m${safe}\x1b[0m` : safe;
  };
  const pairs = (fields: unknown, style?: number): string[] =>
    Object.entries(isObject(fields) ? fields : {})
      .filter(([, value]) => value !== undefined)
      .map(([key, value]) => paint(DIM, `${key}=`) + paint(style, showValue(value)));

  function errorLines(error: unknown, label: string): string[] {
    if (!isObject(error) || typeof error.message !== 'string') return [paint(RED, label + showValue(error))];
    const { name, message: text, stack, cause, errors, ...fields } = error as SerializedError;
    const members: unknown[] = Array.isArray(errors) ? errors : [];
    const rest: Fields = members.length ? fields : { ...fields, errors };
    return [
      [paint(RED, `${label}${name}: ${text}`), ...pairs(rest)].join(' '),
      ...framesOf(stack, text).map((frame) => INDENT + paint(DIM, frame)),
      ...members.flatMap((member, index) => errorLines(member, `[${index}] `)).map((each) => INDENT + each),
      ...(cause === undefined ? [] : errorLines(cause, 'caused by ')),
    ];
  }

  const heading = [
    paint(DIM, String(time).slice(11, 23)),
    paint(SEVERITY_COLORS[severity], String(severity).toUpperCase().padEnd(5)),
    paint(DIM, logger),
    code && paint(CYAN, code),
    message && paint(BOLD, message),
    ...pairs(code && record[code]),
    ...pairs(context, DIM),
    ...pairs({ instanceId, userId, correlationId }, DIM),
  ];
  const details = exception ? errorLines(exception, '') : [];
  return [heading.filter(Boolean).join(' '), ...details.map((detail) => INDENT + detail)].join('\n');
}

const showValue = (value: unknown): string =>
  typeof value === 'string' && /^[^\s"=]+$/.test(value) ? value : JSON.stringify(value);

/** V8 starts a stack with the name and the message. Other engines give only frames. */
function framesOf(stack: unknown, message: string): string[] {
  if (typeof stack !== 'string') return [];
  const lines = stack.split('\n');
  const firstFrame = lines.findIndex((each) => /^\s+at /.test(each));
  const frames =
    firstFrame < 0 ? lines.filter((each) => !message || !each.endsWith(message)) : lines.slice(firstFrame);
  return frames.map((frame) => frame.trim()).filter(Boolean);
}

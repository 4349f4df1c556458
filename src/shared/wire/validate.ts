// The record's JSON Schema, written out by hand for speed and for reasons that a person can act on.
import { CODE, CORRELATION_ID, isSeverity, RANK, rankOf, SEVERITIES, type Fields } from '../record/record.js';

/** Says what is wrong with the value of the field of this name, if anything is. */
type Check = (value: unknown, name: string) => string | undefined;

const REQUIRED = ['emLog', 'time', 'severity', 'logger', 'team', 'appName', 'appVersion', 'correlationId'];
const ERROR_TEXTS = ['name', 'message', 'stack'];
export const ULID = /^[0-7][\dA-HJKMNP-TV-Z]{25}$/;
const TIME =
  /^(\d{4})-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])T(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d|23:59:60)\.\d{3}Z$/;
const SHOWN_CHARACTERS = 40;

const isMap = (value: unknown): value is Fields =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

function show(value: unknown): string {
  if (typeof value === 'object' && value) return Array.isArray(value) ? 'an array' : 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > SHOWN_CHARACTERS ? `${value.slice(0, SHOWN_CHARACTERS)}…` : value);
}

function isTime(value: unknown): boolean {
  const [, year, month, day] = (typeof value === 'string' && TIME.exec(value)) || [];
  // The calendar repeats every 400 years, and `Date.UTC` misreads years below 100.
  return !!day && (+day <= 28 || new Date(Date.UTC(+year! + 400, +month! - 1, +day)).getUTCDate() === +day);
}

const must =
  (expected: string, isValid: (value: unknown) => boolean): Check =>
  (value, name) =>
    isValid(value) ? undefined : `${name} must be ${expected}, not ${show(value)}`;

const matching = (expected: string, pattern: RegExp): Check =>
  must(expected, (value) => typeof value === 'string' && pattern.test(value));

const checkText = must('a string', (value) => typeof value === 'string');
const checkName = must('a non-empty string', (value) => typeof value === 'string' && value !== '');
const checkMap = must('an object', isMap);

const mapWithTexts =
  (keysOf: (map: Fields) => string[]): Check =>
  (value, name) => {
    if (!isMap(value)) return checkMap(value, name);
    const key = keysOf(value).find((key) => typeof value[key] !== 'string');
    return key === undefined ? undefined : checkText(value[key], `${name}.${show(key).slice(1, -1)}`);
  };

const CHECKS = new Map<string, Check>([
  ['emLog', must('"1.0"', (value) => value === '1.0')],
  ['index', checkName],
  ['time', must('a UTC time with milliseconds, such as 2025-01-31T09:30:00.000Z', isTime)],
  ['code', matching('6 letters or digits and then 3 digits', CODE)],
  ['message', checkText],
  ['severity', must(`one of ${SEVERITIES.join(', ')}`, isSeverity)],
  ['logger', checkName],
  ['team', checkName],
  ['appName', checkName],
  ['appVersion', checkName],
  ['correlationId', matching('32 lower-case hex digits', CORRELATION_ID)],
  ['instanceId', checkText],
  ['userId', checkText],
  ['context', mapWithTexts(Object.keys)],
  ['exception', mapWithTexts((error) => ERROR_TEXTS.filter((key) => key in error))],
  ['id', matching('a ULID', ULID)],
]);

/** Why a parsed value is not a valid emLog 1.0 record, or undefined if it is one. */
export function faultOf(value: unknown): string | undefined {
  if (!isMap(value)) return checkMap(value, 'a record');
  for (const name of REQUIRED) if (value[name] === undefined) return `${name} is missing`;

  for (const name of Object.keys(value)) {
    const check = CHECKS.get(name) ?? (name === value.code ? checkMap : undefined);
    const fault = check ? check(value[name], name) : strayField(name);
    if (fault) return fault;
  }
  if (value.code === undefined && rankOf(value.severity) >= RANK.info)
    return `code is missing, and a record of severity ${value.severity} needs one`;
  return undefined;
}

const strayField = (name: string): string =>
  CODE.test(name)
    ? `${name} holds data but is not the record's own code`
    : `${show(name)} is not an emLog field: put it in context, or under the code`;

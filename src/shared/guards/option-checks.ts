// Bad configuration is refused at once and by name. A function lists a check for each of its options.
import { expectOption } from './diagnostics.js';
import { hasOwn, isObject } from './safe-access.js';

/** Throws unless the value will do for the option of this name. */
export type Check = (value: unknown, name: string) => void;

/** A check for each key of an options type. */
export type Checks<Options> = Record<keyof Options, Check>;

/** A check whose error says that the option must be `expected`. */
export const must =
  (expected: string, isValid: (value: unknown) => unknown): Check =>
  (value, name) =>
    expectOption(isValid(value), name, expected);

/** A check for an array whose items all pass `isValid`. */
export const listOf = (expected: string, isValid: (item: unknown) => unknown): Check =>
  must(`an array of ${expected}`, (value) => Array.isArray(value) && value.every(isValid));

export const isFunction = (value: unknown): boolean => typeof value === 'function';

export const matches =
  (pattern: RegExp) =>
  (value: unknown): boolean =>
    typeof value === 'string' && pattern.test(value);

export const numberFrom = (least: number, most = Infinity): Check =>
  must(
    `a number from ${least} to ${most}`,
    (value) => typeof value === 'number' && value >= least && value <= most,
  );

export const TEXT = /* @__PURE__ */ must('a non-empty string', /* @__PURE__ */ matches(/./));
export const FLAG = /* @__PURE__ */ must('true or false', (value) => typeof value === 'boolean');
export const OBJECT = /* @__PURE__ */ must('an object', isObject);
export const FUNCTION = /* @__PURE__ */ must('a function', isFunction);
/** For an option that takes anything, or is checked where it is read. */
export const ANY: Check = () => {};

/** Checks each option that is given. `name` is that of the option that holds these, if one does. */
export function checkFields(given: unknown, checks: Record<string, Check>, name?: string): void {
  OBJECT(given, name ?? 'the options');
  for (const [key, value] of Object.entries(given as object)) {
    const path = name ? `${name}.${key}` : key;
    expectOption(hasOwn(checks, key), path, 'a known option');
    if (value !== undefined) checks[key]!(value, path);
  }
}

/** Unlike a spread, this takes an option that is `undefined` for one that is left out. */
export function withDefaults<Options extends object>(defaults: Options, given?: Partial<Options>): Options {
  const options = { ...defaults };
  for (const key in options) options[key] = given?.[key] ?? options[key];
  return options;
}

import { checkFields, must, numberFrom, withDefaults } from '../guards/option-checks.js';

/** How much of a value is written. What is cut says so in place. */
export interface Limits {
  /** Bytes in a record's line. Defaults to 32,768, so that any record fits a beacon. */
  recordBytes: number;
  /** Characters in a string. Defaults to 8,192. */
  stringLength: number;
  /** Levels of nesting. Defaults to 12. */
  depth: number;
  /** Items in an array, object, Map or Set. Defaults to 1,000. */
  items: number;
  /** Links in a chain of causes. Defaults to 10. */
  causes: number;
}

const DEFAULT_LIMITS: Limits = {
  recordBytes: 32_768,
  stringLength: 8192,
  depth: 12,
  items: 1000,
  causes: 10,
};

/** The envelope needs room, whatever else is cut. */
const LEAST_RECORD_BYTES = 1024;
const LEAST_SQUEEZED_STRING = 64;
/** An ordinary object has up to this many fields, so depth is given up before the items go below it. */
const ORDINARY_ITEMS = 16;

/** Refuses a bad `limits` option. */
export function checkLimits(given: unknown): void {
  const count = must('a whole number', (value) => Number.isInteger(value) && (value as number) >= 0);
  const recordBytes = numberFrom(LEAST_RECORD_BYTES);
  checkFields(
    given,
    { recordBytes, stringLength: count, depth: count, items: count, causes: count },
    'limits',
  );
}

/** The given limits, with defaults for the rest. */
export const resolveLimits = (given?: Partial<Limits>): Limits => withDefaults(DEFAULT_LIMITS, given);

/** Whether `squeeze` has anything left to take away. */
export const canSqueeze = ({ items, stringLength }: Limits): boolean =>
  items > 0 || stringLength > LEAST_SQUEEZED_STRING;

/**
 * Tighter limits, for another try at a value that made its record too large. Each step halves strings and
 * collections alike, so the large parts give way and small fields survive wherever they stand.
 */
export function squeeze(limits: Limits): Limits {
  const { stringLength, depth, items, causes } = limits;
  const shorter = Math.max(half(stringLength), Math.min(stringLength, LEAST_SQUEEZED_STRING));
  return items > ORDINARY_ITEMS || depth <= 1
    ? { ...limits, stringLength: shorter, items: half(items) }
    : { ...limits, stringLength: shorter, depth: half(depth), causes: half(causes) };
}

/** Rounds down. A shift also turns `Infinity` and `NaN` into 0, so squeezing always comes to an end. */
const half = (count: number): number => count >> 1;

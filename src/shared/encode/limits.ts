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

export function resolveLimits(given: Partial<Limits> = {}): Limits {
  const count = must('a whole number', (value) => Number.isInteger(value) && (value as number) >= 0);
  const recordBytes = numberFrom(LEAST_RECORD_BYTES);
  checkFields(
    given,
    { recordBytes, stringLength: count, depth: count, items: count, causes: count },
    'limits',
  );
  return withDefaults(DEFAULT_LIMITS, given);
}

/**
 * Tighter limits, for another try at a value that made its record too large. Each step halves strings and
 * collections alike, so the large parts give way and small fields survive wherever they stand.
 */
export function squeeze(limits: Limits): Limits {
  const { stringLength, depth, items, causes } = limits;
  return {
    ...limits,
    stringLength: Math.max(stringLength >> 1, Math.min(stringLength, LEAST_SQUEEZED_STRING)),
    // Down to 8 items is too few for an ordinary object, so by then depth goes first.
    ...(items > 16 || depth < 2 ? { items: items >> 1 } : { depth: depth >> 1, causes: causes >> 1 }),
  };
}

import type { Fields } from '../record/record.js';
import type { Limits } from './limits.js';
import { pathPattern } from './paths.js';

/** The state of one pass over a value. It is not the encoder's own, because a getter may log during a pass. */
export interface Pass {
  limits: Limits;
  /** Past this length the text is certainly too large, and the pass may stop. */
  maxLength: number;
  /** How many fields the root object may have. */
  rootItems: number;
  /** The objects that enclose the current value, outermost first. */
  ancestors: unknown[];
  /** How many of those are errors. */
  enclosingErrors: number;
  /** Matches the paths to redact, if there are any. */
  maskedPaths: RegExp | undefined;
  /** Whether the root object's values become strings, as those of `context` do. */
  writesStrings: boolean;
}

/** Starts a pass that masks the `pii` paths of a record type too. `root` is given if the pass starts inside it. */
type StartPass = (limits: Limits, pii?: readonly string[], root?: unknown) => Pass;

/** When limits are squeezed, the root object keeps this many times more fields, as the caller chose them. */
const ROOT_ITEMS_FACTOR = 16;

/** `items` is the limit that the app has set, before any squeezing. */
export function passStarter(redactedPaths: readonly string[], items: number): StartPass {
  const usualPattern = pathPattern(redactedPaths);
  const patternsByPii = new WeakMap<readonly string[], RegExp | undefined>();

  function patternWith(pii: readonly string[]): RegExp | undefined {
    if (!patternsByPii.has(pii)) patternsByPii.set(pii, pathPattern([...redactedPaths, ...pii]));
    return patternsByPii.get(pii);
  }

  return (limits, pii, root) => ({
    limits,
    maxLength: limits.recordBytes,
    rootItems: Math.min(limits.items * ROOT_ITEMS_FACTOR, items),
    ancestors: [root],
    enclosingErrors: 0,
    maskedPaths: pii ? patternWith(pii) : usualPattern,
    writesStrings: false,
  });
}

/** How many fields an object at this depth may have. */
export const maxFields = (pass: Pass, depth: number): number =>
  depth === 0 && pass.enclosingErrors <= 1 ? pass.rootItems : pass.limits.items;

/** Ends an object that has more fields than that. */
export const cutFields = (fields: Fields, kept: number): string =>
  `"[cut]":"${Object.keys(fields).length - kept} more"}`;

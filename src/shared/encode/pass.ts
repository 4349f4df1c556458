import type { Limits } from './limits.js';
import { pathPattern } from './redaction.js';

/** The state of one pass over a value. It is not the encoder's own, because a getter may log during a pass. */
export interface Pass {
  limits: Limits;
  /** Past this length the text is certainly too large, and the pass may stop. */
  maxLength: number;
  /** The objects that enclose the current value, outermost first. */
  ancestors: unknown[];
  /** How many of those are errors. */
  enclosingErrors: number;
  /** Matches the paths to redact, if there are any. */
  maskedPaths: RegExp | undefined;
  /** The masked values that a text nearby may quote. */
  withheld: string[];
  /** Whether the root object's values become strings, as those of `context` do. */
  writesStrings: boolean;
  /** Whether the root value was written as a JSON object. It is known once the pass has ended. */
  isRootAnObject: boolean;
}

/** Returns the function that starts a pass. It masks `redactedPaths`, and the `pii` paths of a record type. */
export function passStarter(
  redactedPaths: readonly string[],
): (limits: Limits, pii?: readonly string[], writesStrings?: boolean) => Pass {
  const usualPattern = pathPattern(redactedPaths);
  const patternsByPii = new WeakMap<readonly string[], RegExp | undefined>();

  function patternWith(pii: readonly string[]): RegExp | undefined {
    if (!patternsByPii.has(pii)) patternsByPii.set(pii, pathPattern([...redactedPaths, ...pii]));
    return patternsByPii.get(pii);
  }

  return (limits, pii, writesStrings = false) => ({
    limits,
    maxLength: limits.recordBytes,
    ancestors: [],
    enclosingErrors: 0,
    maskedPaths: pii ? patternWith(pii) : usualPattern,
    withheld: [],
    writesStrings,
    isRootAnObject: false,
  });
}

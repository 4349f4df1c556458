// A platform's export may be one object around all its results, and too large to hold. It is walked a piece at a time.
import { MAX_ENTRY_LENGTH, TOO_LARGE } from './entry.js';
import { scanObject, scanScalar, type Scan } from './scan-object.js';
import { textsWrappedIn } from './wrappers.js';

/** How far the walk has come. */
export interface Walk {
  /** How many objects and arrays are open. At 0 the wrapper has ended. */
  readonly depth: number;
  readonly hasRecords: boolean;
}

export type Step =
  /** `texts` hold the records of the piece, if it has any. */
  { outcome: 'whole'; end: number; texts: string[]; next: Walk } | Exclude<Scan, { outcome: 'whole' }>;

export const OUTSIDE: Walk = { depth: 0, hasRecords: false };

const SEPARATORS = /[\s,:]+/y;

/** Reads the piece at `at`: a bracket, a scalar, or an object that is small enough to hold. */
export function stepInWrapper(text: string, at: number, { depth, hasRecords }: Walk): Step {
  function piece(end: number, depthChange = 0, texts: string[] = []): Step {
    const next = { depth: depth + depthChange, hasRecords: hasRecords || texts.length > 0 };
    // What is too large and wraps nothing may itself have been meant as a record.
    if (!next.depth && !next.hasRecords) return { outcome: 'invalid', reason: TOO_LARGE };
    return { outcome: 'whole', end, texts, next: next.depth ? next : OUTSIDE };
  }

  SEPARATORS.lastIndex = at;
  if (SEPARATORS.test(text)) return piece(SEPARATORS.lastIndex);
  if (text[at] === '[') return piece(at + 1, 1);
  if (text[at] === ']' || text[at] === '}') return piece(at + 1, -1);

  const isObject = text[at] === '{';
  const scan = isObject ? scanObject(text, at) : scanScalar(text, at);
  if (scan.outcome === 'invalid') return scan;
  if ((scan.outcome === 'whole' ? scan.end : text.length) - at > MAX_ENTRY_LENGTH)
    return isObject ? piece(at + 1, 1) : { outcome: 'invalid', reason: TOO_LARGE };
  if (scan.outcome === 'unfinished') return scan;

  const json = text.slice(at, scan.end);
  // Only an object that was too large shows its keys here.
  if (json === '"emLog"') return { outcome: 'invalid', reason: TOO_LARGE };
  const texts = textsWrappedIn(`[${json}]`);
  return piece(scan.end, 0, isObject && texts.length ? [json] : texts);
}

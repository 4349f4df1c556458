/** Where a secret stands in a text. `quote` goes around its mask, where JSON would be broken without one. */
export type Span = [start: number, end: number, quote?: string];

/** What a sticky or global pattern matches from this index on. */
export function matchAt(pattern: RegExp, text: string, index: number): RegExpExecArray | null {
  pattern.lastIndex = index;
  return pattern.exec(text);
}

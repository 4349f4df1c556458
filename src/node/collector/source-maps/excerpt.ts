import type { OriginalPosition } from '../../../shared/wire/read-api.js';

const LINES_AROUND = 4;
const LONGEST_SHOWN_LINE = 240;

/** The lines that are shown around one line of a source. */
export function excerpt(sourceLines: string[], line: number): OriginalPosition['source'] {
  const firstLine = Math.max(1, line - LINES_AROUND);
  const lines = sourceLines.slice(firstLine - 1, line + LINES_AROUND);
  if (!lines.length) return undefined;
  return { firstLine, lines: lines.map((code) => code.slice(0, LONGEST_SHOWN_LINE)) };
}

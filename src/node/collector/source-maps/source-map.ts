// Reads one source map. Sources come from its `sourcesContent` alone: nothing that it names is opened.
import { TraceMap } from '@jridgewell/trace-mapping';
import type { OriginalPosition } from '../../../shared/wire/read-api.js';
import { countLeading } from '../search/binary-search.js';
import { excerpt } from './excerpt.js';
import { decodeMappings } from './mappings.js';
import { parseMap, type PlainMap } from './parse-map.js';
import { shownPath } from './paths.js';

/** Lines and columns count from 1, as in a stack. */
type Lookup = (line: number, column: number) => OriginalPosition | undefined;

/** `bytes` is about as much memory as it can come to take. */
export type SourceMap = Lookup & { bytes: number };

export const LARGEST_MAP_BYTES = 32 * 1024 ** 2;
/** Each frame of an answer repeats its source's path. */
const LONGEST_PATH = 1000;

/** Throws an error that says what is wrong with a text that is no source map. Decoding waits for the first use. */
export function readSourceMap(text: string): SourceMap {
  const { sections, bytes } = parseMap(text);
  const lookups = new Map<PlainMap, Lookup>();

  const lookUp: Lookup = (line, column) => {
    const started = countLeading(
      sections,
      ({ offset }) => offset.line + 1 < line || (offset.line + 1 === line && offset.column < column),
    );
    if (!started) return undefined;
    const { offset, map } = sections[started - 1]!;
    if (!lookups.has(map)) lookups.set(map, lookupIn(map));
    return lookups.get(map)!(line - offset.line, offset.line + 1 === line ? column - offset.column : column);
  };
  return Object.assign(lookUp, { bytes });
}

function lookupIn(map: PlainMap): Lookup {
  const originOf = decodeMappings(map.mappings);
  const { resolvedSources, ignoreList } = new TraceMap({ ...map, names: [], mappings: '' });
  const ignored = new Set(Array.isArray(ignoreList) ? ignoreList : []);
  const linesOf = new Map<number, string[]>();

  return (line, column) => {
    const origin = originOf(line - 1, column - 1);
    const path = origin && resolvedSources[origin.source]?.slice(0, LONGEST_PATH);
    if (!origin || path === undefined) return undefined;
    const { source } = origin;
    if (!linesOf.has(source)) linesOf.set(source, map.sourcesContent?.[source]?.split(/\r?\n/) ?? []);
    return {
      file: shownPath(path),
      line: origin.line + 1,
      column: origin.column + 1,
      isLibrary: path.includes('node_modules/') || ignored.has(source),
      source: excerpt(linesOf.get(source)!, origin.line + 1),
    };
  };
}

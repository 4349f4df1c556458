// Reads one source map. Sources come from its `sourcesContent` alone: nothing that it names is opened.
import { FlattenMap, isIgnored, originalPositionFor, sourceContentFor } from '@jridgewell/trace-mapping';
import { isObject } from '../../../shared/guards/safe-access.js';
import type { OriginalPosition } from '../../../shared/wire/read-api.js';
import { excerpt } from './excerpt.js';
import { shownPath } from './paths.js';

/** Lines and columns count from 1, as in a stack. */
export type SourceMap = (line: number, column: number) => OriginalPosition | undefined;

export const LARGEST_MAP_BYTES = 32 * 1024 ** 2;
/** Each line of the script costs an array, however little text the map spends on it. */
const MOST_LINES = 2_000_000;

/** Throws an error that says what is wrong with a text that is no source map. */
export function readSourceMap(text: string): SourceMap {
  // The format allows this first line, which keeps a map from being run as a script.
  const json = JSON.parse(text.replace(/^\)\]\}'.*/, ''));
  if (Array.isArray(json?.sections))
    for (const section of json.sections) checkMap(section?.map, section?.offset);
  else checkMap(json, { line: 0, column: 0 });
  const map = FlattenMap(json);
  const linesOf = new Map<string, string[]>();

  return (line, column) => {
    const found = originalPositionFor(map, { line, column: column - 1 });
    if (found.source == null) return undefined;
    const { source } = found;
    if (!linesOf.has(source)) linesOf.set(source, sourceContentFor(map, source)?.split(/\r?\n/) ?? []);
    return {
      file: shownPath(source),
      line: found.line,
      column: found.column + 1,
      isLibrary: source.includes('node_modules/') || isIgnored(map, source),
      source: excerpt(linesOf.get(source)!, found.line),
    };
  };
}

const isTexts = (list: unknown): boolean =>
  Array.isArray(list) && list.every((item) => item === null || typeof item === 'string');

const isCount = (value: unknown): value is number => Number.isInteger(value) && Number(value) >= 0;

function demand(isMet: unknown, fault: string): asserts isMet {
  if (!isMet) throw new Error(fault);
}

function checkMap(map: unknown, offset?: { line?: unknown; column?: unknown }): void {
  demand(isObject(map) && !('sections' in map), 'it, or each of its sections, must hold a map of its own');
  const { version, sources, sourcesContent, names, mappings } = map;
  demand(version === 3, 'version must be 3');
  demand(isTexts(sources), 'sources must be a list of strings');
  demand(isTexts(sourcesContent ?? []), 'sourcesContent must be a list of strings');
  demand(Array.isArray(names ?? []), 'names must be a list');
  demand(typeof mappings === 'string' && !/[^A-Za-z\d+/,;]/.test(mappings), 'mappings must be Base64 VLQ');
  demand(isCount(offset?.line) && isCount(offset.column), 'each section needs an offset');
  const lines = offset.line + mappings.split(';', MOST_LINES + 1).length;
  demand(lines <= MOST_LINES, `it covers more than ${MOST_LINES} lines`);
}

// Checks a source map's text. A small text can stand for a great many objects, so all that grows is counted first.
import { isObject } from '../../../shared/guards/safe-access.js';
import { BYTES_PER_SEGMENT, measureMappings, MOST_SEGMENTS } from './mappings.js';

/** The fields of a map that are used. */
export interface PlainMap {
  version: 3;
  sources: (string | null)[];
  sourceRoot?: string;
  sourcesContent?: (string | null)[];
  mappings: string;
}

/** A part of an index map, or the whole of any other. */
export interface Section {
  offset: { line: number; column: number };
  map: PlainMap;
}

/** The most that one map may have of each. Together they bound the memory that it takes once decoded. */
const LIMITS = {
  values: 1_000_000,
  sections: 20_000,
  sources: 100_000,
  segments: MOST_SEGMENTS,
  lines: 2_000_000,
  'lines of source': 2_000_000,
  'characters of paths': 16_000_000,
};
const BYTES_PER_SOURCE_LINE = 40;

function demand(isMet: unknown, fault: string): asserts isMet {
  if (!isMet) throw new Error(fault);
}

const demandWithin = (what: keyof typeof LIMITS, count: number): void =>
  demand(count <= LIMITS[what], `it has more than ${LIMITS[what]} ${what}`);

/** Throws an error that says what is wrong with a text that is no source map. `bytes` is its size once decoded. */
export function parseMap(text: string): { sections: Section[]; bytes: number } {
  // The format allows this first line, which keeps a map from being run as a script.
  const body = text.replace(/^\)\]\}'.*/, '');
  demandWithin('values', countValues(body));
  const json = JSON.parse(body);
  const given: (Partial<Section> | null)[] = Array.isArray(json?.sections)
    ? json.sections
    : [{ offset: { line: 0, column: 0 }, map: json }];
  demandWithin('sections', given.length);
  const sections = given.map(checkedSection);

  const total = { sources: 0, segments: 0, lines: 0, 'lines of source': 0, 'characters of paths': 0 };
  for (const { offset, map } of sections) {
    const { segments, lines } = measureMappings(map.mappings);
    demandWithin('lines', offset.line + lines);
    total.segments += segments;
    total.lines += lines;
    total.sources += map.sources.length;
    total['characters of paths'] += map.sources.length * (map.sourceRoot?.length ?? 0);
    for (const source of map.sourcesContent ?? []) total['lines of source'] += countLines(source ?? '');
  }
  for (const [what, count] of Object.entries(total)) demandWithin(what as keyof typeof total, count);
  const decodedBytes = total.segments * BYTES_PER_SEGMENT + total['lines of source'] * BYTES_PER_SOURCE_LINE;
  return { sections, bytes: text.length + decodedBytes };
}

/** About how many values `JSON.parse` would make: one for each bracket, brace or comma outside a string. */
function countValues(json: string): number {
  let values = 0;
  let isInString = false;
  for (let at = 0; at < json.length; at++) {
    const character = json[at];
    if (character === '\\') at++;
    else if (character === '"') isInString = !isInString;
    else if (!isInString && (character === ',' || character === '[' || character === '{')) values++;
  }
  return values;
}

function countLines(text: string): number {
  let lines = 1;
  for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) lines++;
  return lines;
}

const isTexts = (list: unknown): boolean =>
  Array.isArray(list) && list.every((item) => item === null || typeof item === 'string');

const isCount = (value: unknown): boolean => Number.isInteger(value) && Number(value) >= 0;

function checkedSection(section: Partial<Section> | null): Section {
  const { map, offset }: { map?: unknown; offset?: Section['offset'] } = section ?? {};
  demand(isObject(map) && !('sections' in map), 'it, or each of its sections, must hold a map of its own');
  const { version, sources, sourceRoot, sourcesContent, names, mappings } = map;
  demand(version === 3, 'version must be 3');
  demand(isTexts(sources), 'sources must be a list of strings');
  demand(typeof (sourceRoot ?? '') === 'string', 'sourceRoot must be a string');
  demand(isTexts(sourcesContent ?? []), 'sourcesContent must be a list of strings');
  demand(Array.isArray(names ?? []), 'names must be a list');
  demand(typeof mappings === 'string' && !/[^A-Za-z\d+/,;]/.test(mappings), 'mappings must be Base64 VLQ');
  demand(isCount(offset?.line) && isCount(offset?.column), 'each section needs an offset');
  return section as Section;
}

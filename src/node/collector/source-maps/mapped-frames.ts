// Under `node --enable-source-maps`, and in some frameworks' servers, a frame already names the original source.
// Its position is right, and only its lines are wanted, from whichever of the release's maps holds that source.
import { TraceMap } from '@jridgewell/trace-mapping';
import { posix } from 'node:path';
import { attempt } from '../../../shared/guards/diagnostics.js';
import type { OriginalPosition, StackFrame } from '../../../shared/wire/read-api.js';
import type { Release } from '../stores/records.js';
import type { SourceMapEntry, SourceMapStore } from '../stores/store.js';
import { excerpt } from './excerpt.js';
import { parseMap } from './parse-map.js';
import { comparable, pathOf, shownPath } from './paths.js';
import { createLruCache, type Sized } from './lru-cache.js';

/** A source whose text a map holds. */
interface Source {
  entry: SourceMapEntry;
  /** Its place among those that the map holds. */
  index: number;
  file: string;
  /** As a frame's path would end. */
  path: string;
  isLibrary: boolean;
}

/** Gives a frame's position if it names a source, and does so more exactly than it names `script`. */
export type SourceFinder = (frame: StackFrame, script?: string) => Promise<OriginalPosition | undefined>;

const CACHED_CHARACTERS = 16 * 1024 ** 2;
/** Anyone may post a record, so this bounds how many maps are opened for the sources of one. */
const MOST_SOURCES = 24;
/** Browsers never map their stacks, and Node's own modules have no maps. */
const NEVER_MAPPED = /^(?:https?|blob|node):/;
const ABSOLUTE = /^(?:[\w+.-]+:|\/)/;

const isInstalled = (path: string): boolean => path.includes('/node_modules/');
const sourcePathOf = (location: string): string => pathOf(shownPath(location));

/** How much of two paths agrees, provided that one ends with the whole of the other. */
const overlap = (a: string, b: string): number =>
  a.endsWith(b) || b.endsWith(a) ? Math.min(a.length, b.length) : 0;

/** Holds the caches. What it returns makes the finder for one record. */
export function createSourceFinders(): (
  maps: Pick<SourceMapStore, 'get'>,
  release: Release,
  entries: SourceMapEntry[],
) => SourceFinder {
  const cachedLists = createLruCache<Source[]>(CACHED_CHARACTERS);
  const cachedTexts = createLruCache<string>(CACHED_CHARACTERS);

  return (maps, release, entries) => {
    const read = async (entry: SourceMapEntry) => sourcesIn(entry, await maps.get(release, entry.file));
    const linesOf = new Map<Source, string[]>();
    let allSources: Promise<Source[]> | undefined;

    async function listOf(entry: SourceMapEntry): Promise<Sized<Source[]>> {
      const value = (await read(entry)).map(({ source }) => source);
      return { value, size: value.reduce((sum, { file, path }) => sum + file.length + path.length, 0) };
    }

    async function listAll(): Promise<Source[]> {
      const lists: Source[][] = [];
      for (const entry of entries) lists.push(await cachedLists([release, entry], () => listOf(entry)));
      return lists.flat();
    }

    async function textOf({ entry, index }: Source): Promise<Sized<string>> {
      const value = (await read(entry))[index]?.text ?? '';
      return { value, size: value.length };
    }

    return async ({ file, line, column }, script) => {
      if (NEVER_MAPPED.test(file)) return undefined;
      const path = sourcePathOf(file);
      allSources ??= listAll();
      for (const source of bestMatches(await allSources, path, script)) {
        if (!linesOf.has(source) && linesOf.size < MOST_SOURCES) {
          const text = await cachedTexts([release, source.entry, source.index], () => textOf(source));
          linesOf.set(source, text.split(/\r?\n/));
        }
        // A bundler may give a generated stub the name of the source that it stands for.
        const lines = linesOf.get(source) ?? [];
        if (column <= (lines[line - 1]?.length ?? 0))
          return {
            file: source.file,
            line,
            column,
            isLibrary: source.isLibrary,
            source: excerpt(lines, line),
          };
      }
      return undefined;
    };
  };
}

/** The copies of the source that agrees with most of the path. None, if different sources agree equally. */
function bestMatches(sources: Source[], path: string, script?: string): Source[] {
  const matches = sources.filter(
    (source) => overlap(source.path, path) && isInstalled(source.path) === isInstalled(path),
  );
  const longest = matches.reduce((most, source) => Math.max(most, overlap(source.path, path)), 0);
  if (script && overlap(comparable(script), path) >= longest) return [];
  const exact = matches.filter((source) => source.path === path);
  const best = exact.length ? exact : matches.filter((source) => overlap(source.path, path) === longest);
  return best.every((source) => source.path === best[0]!.path) ? best : [];
}

/** The mappings are not needed here, and are not decoded. A map that is past a limit has no sources. */
function sourcesIn(entry: SourceMapEntry, mapText = ''): { source: Source; text: string }[] {
  const found: { source: Source; text: string }[] = [];
  for (const { map } of attempt(() => parseMap(mapText).sections) ?? []) {
    const { resolvedSources, sourcesContent, ignoreList } = new TraceMap({ ...map, names: [] });
    const ignored = new Set(Array.isArray(ignoreList) ? ignoreList : []);
    for (const [position, name] of resolvedSources.entries()) {
      const text = sourcesContent?.[position];
      if (!text) continue;
      const path = sourcePathOf(ABSOLUTE.test(name) ? name : posix.join(posix.dirname(entry.file), name));
      const isLibrary = isInstalled(path) || ignored.has(position);
      found.push({ source: { entry, index: found.length, file: shownPath(name), path, isLibrary }, text });
    }
  }
  return found;
}

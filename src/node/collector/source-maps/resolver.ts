// Stacks are resolved when they are read, so a map also serves the records that came before it.
import type { LogRecord } from '../../../shared/record/record.js';
import type { Stack, StackFrame } from '../../../shared/wire/read-api.js';
import type { Release, SourceMapEntry, SourceMapStore } from '../stores/store.js';
import { stacksOf } from './frames.js';
import { mapFinder } from './match.js';
import { LARGEST_MAP_BYTES, readSourceMap, type SourceMap } from './source-map.js';

/** How much of the maps' text is cached. Decoded, the maps take several times as much memory. */
const CACHED_CHARACTERS = LARGEST_MAP_BYTES;

export function createResolver(): (maps: SourceMapStore, record: LogRecord) => Promise<Stack[]> {
  /** The least recently used is first. */
  const cache = new Map<string, { map: SourceMap; size: number }>();

  function evictLeastRecentlyUsed(): void {
    let total = 0;
    for (const [key, { size }] of [...cache].reverse()) {
      total += size;
      if (total > CACHED_CHARACTERS) cache.delete(key);
    }
  }

  async function load(
    maps: SourceMapStore,
    release: Release,
    entry: SourceMapEntry,
  ): Promise<SourceMap | undefined> {
    // With the time in the key, a map that was replaced through another collector is not used again.
    const key = JSON.stringify([release, entry.file, entry.receivedAt]);
    let cached = cache.get(key);
    if (!cached) {
      const text = await maps.get(release, entry.file);
      if (!text) return undefined;
      cached = { map: readSourceMap(text), size: text.length };
    }
    cache.delete(key);
    cache.set(key, cached);
    evictLeastRecentlyUsed();
    return cached.map;
  }

  return async (maps, record) => {
    const release = { appName: record.appName, appVersion: record.appVersion };
    const stacks = stacksOf(record);
    const findMap = mapFinder(await maps.list(release));

    // Map by map, so that each is loaded once even if they do not all fit in the cache.
    const framesByMap = new Map<SourceMapEntry, StackFrame[]>();
    for (const frame of stacks.flatMap(({ frames }) => frames)) {
      const entry = findMap(frame.file);
      if (entry) framesByMap.set(entry, [...(framesByMap.get(entry) ?? []), frame]);
    }
    for (const [entry, frames] of framesByMap) {
      const map = await load(maps, release, entry);
      for (const frame of frames) frame.original = map?.(frame.line, frame.column);
    }
    return stacks;
  };
}

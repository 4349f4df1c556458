// Stacks are resolved when they are read, so a map also serves the records that came before it.
import { createTurns } from '../../../shared/guards/in-turn.js';
import { attempt } from '../../../shared/guards/diagnostics.js';
import type { LogRecord } from '../../../shared/record/record.js';
import type { Stack, StackFrame } from '../../../shared/wire/read-api.js';
import type { Release } from '../stores/records.js';
import type { SourceMapEntry, SourceMapStore } from '../stores/store.js';
import { stacksOf } from './frames.js';
import { createSourceFinders } from './mapped-frames.js';
import { mapFinder } from './match.js';
import { readSourceMap, type SourceMap } from './source-map.js';
import { createLruCache } from './lru-cache.js';

/** How much memory the decoded maps in the cache may take. */
const CACHED_BYTES = 96 * 1024 ** 2;

type ReadableMaps = Pick<SourceMapStore, 'get' | 'list'>;

export type Resolver = (maps: ReadableMaps, record: LogRecord) => Promise<Stack[]>;

export function createResolver(): Resolver {
  const cachedMaps = createLruCache<SourceMap | undefined>(CACHED_BYTES);
  const sourceFinderFor = createSourceFinders();

  // With the time in the key, a map that was replaced through another collector is not used again.
  const load = (maps: ReadableMaps, release: Release, entry: SourceMapEntry) =>
    cachedMaps([release, entry.file, entry.receivedAt], async () => {
      const text = await maps.get(release, entry.file);
      // A map that an earlier version of emlog stored may be past a limit. Its frames stay as they are.
      const map = text ? attempt(() => readSourceMap(text)) : undefined;
      return { value: map, size: map?.bytes ?? 0 };
    });

  async function resolve(maps: ReadableMaps, record: LogRecord): Promise<Stack[]> {
    const release = { appName: record.appName, appVersion: record.appVersion };
    const stacks = stacksOf(record);
    const entries = await maps.list(release);
    const findMap = mapFinder(entries);
    const findSource = sourceFinderFor(maps, release, entries);

    // Map by map, so that each is loaded once even if they do not all fit in the cache.
    const framesByMap = new Map<SourceMapEntry, StackFrame[]>();
    for (const frame of stacks.flatMap(({ frames }) => frames)) {
      const entry = findMap(frame.file);
      const alreadyMapped = await findSource(frame, entry?.file);
      if (alreadyMapped) frame.original = alreadyMapped;
      else if (entry) framesByMap.set(entry, [...(framesByMap.get(entry) ?? []), frame]);
    }
    for (const [entry, frames] of framesByMap) {
      const map = await load(maps, release, entry);
      for (const frame of frames) frame.original = map?.(frame.line, frame.column);
    }
    return stacks;
  }

  // One record at a time, or each request would load a copy of the same large map.
  const inTurn = createTurns();
  return (maps, record) => inTurn(() => resolve(maps, record));
}

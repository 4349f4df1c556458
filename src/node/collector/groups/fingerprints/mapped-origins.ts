// Looks up where source maps place a record's exception. One fault gives the same stack over and over, so the
// answers are cached.
import type { LogRecord } from '../../../../shared/record/record.js';
import type { Resolver } from '../../source-maps/resolver.js';
import { createLruCache } from '../../source-maps/lru-cache.js';
import type { Release } from '../../stores/records.js';
import type { SourceMapEntry, SourceMapStore } from '../../stores/store.js';
import { mappedOrigin, topOfStack, type MappedOrigin } from './origin.js';

const CACHED_CHARACTERS = 4 * 1024 ** 2;
/** How long it may take to learn of a map that was registered through another collector. */
const LIST_LIFETIME_MS = 10_000;

export interface MappedOrigins {
  hasMaps(release: Release): Promise<boolean>;
  find(record: LogRecord): Promise<MappedOrigin | undefined>;
  /** To be called when a map has been registered or deleted. */
  refresh(): void;
}

export function createMappedOrigins(maps: SourceMapStore, resolve: Resolver): MappedOrigins {
  const cachedLists = createLruCache<{ entries: SourceMapEntry[]; stamp: string }>(CACHED_CHARACTERS);
  const cachedOrigins = createLruCache<MappedOrigin | undefined>(CACHED_CHARACTERS);
  let generation = 0;

  const list = (release: Release) =>
    cachedLists([release, generation, Math.floor(performance.now() / LIST_LIFETIME_MS)], async () => {
      const entries = await maps.list(release);
      const latest = entries.reduce((time, { receivedAt }) => Math.max(time, receivedAt), 0);
      const value = { entries, stamp: `${entries.length} ${latest}` };
      return { value, size: JSON.stringify(entries).length };
    });

  return {
    hasMaps: async ({ appName, appVersion }) => (await list({ appName, appVersion })).entries.length > 0,
    async find({ appName, appVersion, exception }) {
      if (!exception?.stack) return undefined;
      const release = { appName, appVersion };
      const { entries, stamp } = await list(release);
      if (!entries.length) return undefined;
      const stack = topOfStack(exception.stack);
      return cachedOrigins([release, stamp, stack], async () => {
        const record = { ...release, exception: { stack } } as LogRecord;
        const [resolved] = await resolve({ get: maps.get, list: async () => entries }, record);
        const value = mappedOrigin(resolved?.frames ?? []);
        return { value, size: JSON.stringify(value ?? '').length };
      });
    },
    refresh() {
      generation++;
    },
  };
}

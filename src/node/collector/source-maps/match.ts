import { attempt } from '../../../shared/guards/diagnostics.js';
import type { SourceMapEntry } from '../stores/store.js';

/** With one slash at the start and between folders, on any system. */
const comparable = (path: string): string => `/${path}`.replace(/[\\/]+/g, '/');

function pathOf(location: string): string {
  const path = location.replace(/[?#].*/, '').replace(/^[\w+.-]+:\/\/[^/]*/, '');
  return comparable(attempt(() => decodeURIComponent(path)) ?? path);
}

/**
 * Finds the map for a script's URL or path. One path must end with the whole of the other, since a map for
 * some other index.js would mislead more than none.
 */
export function mapFinder(entries: SourceMapEntry[]): (location: string) => SourceMapEntry | undefined {
  const byPath = new Map(entries.map((entry) => [comparable(entry.file), entry]));
  return (location) => {
    const path = pathOf(location);
    // The longest first, under whatever prefix a CDN has added.
    for (const { index } of path.matchAll(/\//g)) {
      const entry = byPath.get(path.slice(index));
      if (entry) return entry;
    }
    // The maps may have been registered from a folder above the one that is served.
    const longer = [...byPath.keys()].filter((file) => file.endsWith(path));
    return longer.length === 1 ? byPath.get(longer[0]!) : undefined;
  };
}

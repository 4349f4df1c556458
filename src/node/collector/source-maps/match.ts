import { comparable, pathOf } from './paths.js';

/**
 * Finds the map for a script's URL or path. One path must end with the whole of the other, since a map for
 * some other index.js would mislead more than none.
 */
export function mapFinder<Entry extends { file: string }>(
  entries: Entry[],
): (location: string) => Entry | undefined {
  const byPath = new Map(entries.map((entry) => [comparable(entry.file), entry]));
  return (location) => {
    // A folder may have an escape in its very name, as Next's `%5Fprivate` has, which a URL encodes again.
    const path = comparable(pathOf(location));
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

// In development a page runs each module as Vite transformed it, so the maps come from Vite's module graph.
import { posix } from 'node:path';
import type { EnvironmentModuleNode, ViteDevServer } from 'vite';
import type { SourceMapStore, Store } from '../../collector/stores/store.js';

/** The store, with the maps of the app's current modules in every release. */
export function withDevMaps(store: Store, server: ViteDevServer): Store {
  if (!store.archive) return store;
  const registered = store.archive.sourceMaps;
  const modules = server.environments.client.moduleGraph.urlToModuleMap;

  const sourceMaps: SourceMapStore = {
    ...registered,
    async list(release) {
      const entries = [...modules]
        .filter(([url, module]) => !url.includes('?') && module.transformResult)
        .map(([file, module]) => ({ file, receivedAt: changedAt(module) }));
      return [...(await registered.list(release)), ...entries];
    },
    async get(release, file) {
      const module = modules.get(file);
      return module ? mapOf(module) : registered.get(release, file);
    },
  };
  return { ...store, archive: { ...store.archive, sourceMaps } };
}

const changedAt = (module: EnvironmentModuleNode): number =>
  Math.max(module.lastInvalidationTimestamp, module.lastHMRTimestamp);

function mapOf({ url, transformResult }: EnvironmentModuleNode): string | undefined {
  if (!transformResult) return undefined;
  const { code, map } = transformResult;
  // Plain JavaScript has no map, since Vite rewrites its imports without moving a line.
  const lineForLine = {
    sources: [posix.basename(url)],
    sourcesContent: [code],
    mappings: `AAAA${';AACA'.repeat(code.split('\n').length)}`,
  };
  const sourceRoot = posix.dirname(`.${url}`);
  return JSON.stringify({ ...(map?.mappings ? map : lineForLine), version: 3, sourceRoot });
}

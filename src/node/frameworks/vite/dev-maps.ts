// In development a page runs each module as Vite transformed it, so the maps come from Vite's module graph.
import { readFile } from 'node:fs/promises';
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

async function mapOf(module: EnvironmentModuleNode): Promise<string | undefined> {
  if (!module.transformResult) return undefined;
  const { code, map } = module.transformResult;
  const mapped = map?.mappings ? map : await lineForLine(module, code);
  return JSON.stringify({ ...mapped, version: 3, sourceRoot: posix.dirname(`.${module.url}`) });
}

/** Plain JavaScript has no map, since Vite rewrites its imports without moving a line. */
async function lineForLine({ url, file }: EnvironmentModuleNode, code: string): Promise<object> {
  const lines = countLines(code);
  const written = file && /\.m?js$/.test(file) ? await readFile(file, 'utf8').catch(() => code) : code;
  return {
    sources: [posix.basename(url)],
    // If a plugin has moved lines and given no map, only its output fits the stack.
    sourcesContent: [countLines(written) === lines ? written : code],
    mappings: `AAAA${';AACA'.repeat(lines)}`,
  };
}

const countLines = (text: string): number => text.split('\n').length;

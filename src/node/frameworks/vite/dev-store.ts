// Where the dev server's collector keeps its records.
import { basename, join, resolve } from 'node:path';
import type { ResolvedConfig } from 'vite';
import { pretty } from '../../../shared/formats/pretty.js';
import { decodePath } from '../../../shared/record/decode-path.js';
import { openStore } from '../../collector/stores/open.js';
import { findDriver, HOW_TO_GET_SQLITE } from '../../collector/stores/sqlite/driver.js';
import type { Store } from '../../collector/stores/store.js';
import { wantsColor } from '../../stdout/stdout.js';

export interface DevStore {
  open(): Store;
  /** Its file, if it has one. */
  file?: string;
  /** What to print in place of the viewer's link, if the viewer would have nothing to show. */
  notice?: string;
}

/** SQLite keeps these beside its file. */
const FILE_SUFFIXES = ['', '-wal', '-shm', '-journal'];

export function devStore(config: ResolvedConfig, given?: string | Store): DevStore {
  if (typeof given === 'object') return { open: () => leftOpen(given) };
  // Git and Vite's watcher both ignore node_modules.
  const folder = join(config.root, 'node_modules/.cache/emlog');
  if (given || findDriver()) return storeAt(given ?? `sqlite:${join(folder, 'emlog.db')}`, config.root);

  const lines = storeAt(`file:${join(folder, 'emlog.ndjson')}`, config.root);
  return {
    file: lines.file,
    open: () => printing(lines.open(), config),
    notice: `records are printed here; for the viewer, ${HOW_TO_GET_SQLITE}`,
  };
}

function storeAt(spec: string, root: string): DevStore {
  const [, kind, path] = /^(sqlite|file):(.+)/.exec(spec) ?? [];
  const file = path && resolve(root, path);
  return { file, open: () => openStore(file ? `${kind}:${file}` : spec) };
}

/** A store of the user's own may serve the next server too, after a restart. */
const leftOpen = (store: Store): Store => ({
  archive: store.archive,
  append: (rows) => store.append(rows),
  check: () => store.check(),
  close: async () => {},
});

const printing = (store: Store, { logger }: ResolvedConfig): Store => ({
  ...store,
  async append(rows) {
    const result = await store.append(rows);
    if (result.duplicates < rows.length)
      for (const { line } of rows) logger.info(pretty(line, { color: wantsColor(1) }));
    return result;
  },
});

/**
 * Vite serves any file of the project by several routes, which would give the records away with no token. Setting
 * `server.fs.deny` would replace its default list, so the file is refused by name.
 */
export function namesStoreFile(urlPath: string, { file }: DevStore): boolean {
  if (!file) return false;
  const parts = decodePath(decodePath(urlPath))
    .toLowerCase()
    .split(/[\\/?#:]/);
  return FILE_SUFFIXES.some((suffix) => parts.includes(basename(file + suffix).toLowerCase()));
}

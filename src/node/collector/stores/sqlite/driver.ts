import { createRequire, isBuiltin } from 'node:module';
import { resolve } from 'node:path';
import { attempt } from '../../../../shared/diagnostics.js';

const BUILT_IN = 'node:sqlite';
const PEER = '@photostructure/sqlite';

export const HOW_TO_GET_SQLITE = `use Node 22.13 or later, or run: npm install ${PEER}@1.2`;

/** What to `require` for SQLite, if there is anything. It is found without being loaded. */
export function findDriver(): string | undefined {
  if (isBuiltin(BUILT_IN)) return BUILT_IN;
  const findFrom = (file: string): string | undefined => attempt(() => createRequire(file).resolve(PEER));
  // A linked, global or bundled emlog does not stand beside the app's packages.
  return findFrom(import.meta.url) ?? findFrom(resolve('package.json'));
}

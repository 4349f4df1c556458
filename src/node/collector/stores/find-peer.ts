import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { attempt } from '../../../shared/guards/diagnostics.js';

/** The file of an optional peer dependency, if it is installed. It is found without being loaded. */
export function findPeer(name: string): string | undefined {
  const findFrom = (file: string): string | undefined => attempt(() => createRequire(file).resolve(name));
  // A linked, global or bundled emlog does not stand beside the app's packages.
  return findFrom(import.meta.url) ?? findFrom(resolve('package.json'));
}

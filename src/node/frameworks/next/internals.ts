import Module from 'node:module';
import { sep } from 'node:path';
import { attempt } from '../../../shared/guards/diagnostics.js';

/**
 * The exports of a file under `next/dist/`, if the running Next has loaded it. An import would not do: Next may be
 * absent, and its bundler would make a second copy of the file.
 */
export function loadedByNext<Exports>(path: string): Partial<Exports> | undefined {
  return attempt(() => {
    const ending = ['', 'next', 'dist', ...path.split('/')].join(sep);
    const { cache } = Module.createRequire(process.execPath);
    const file = Object.keys(cache).find((each) => each.endsWith(ending));
    return file && cache[file]?.exports;
  });
}

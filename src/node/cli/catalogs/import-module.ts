// Runs a module of the user's, to read its exports.
import { Console } from 'node:console';
import { existsSync } from 'node:fs';
import nodeModule from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { attempt } from '../../../shared/guards/diagnostics.js';

let hasHooks = false;

export async function importModule(path: string): Promise<object> {
  if (!existsSync(path)) throw new Error(`cannot read ${path}: no such file or directory`);
  // What the module says as it loads must not end up inside the published catalog.
  process.env.EMLOG_LEVEL = 'silent';
  globalThis.console = new Console(process.stderr);
  // Bun and Deno read TypeScript as it is.
  if (!hasHooks && !process.versions.bun && !process.versions.deno) {
    hasHooks = true;
    nodeModule.register(urlOf(await import('./typescript-hooks.js')));
  }
  try {
    return (await import(/* @vite-ignore */ pathToFileURL(path).href)) as object;
  } catch (thrown) {
    const cause = String((thrown as Error)?.message ?? thrown).split('\n')[0];
    throw new Error(`cannot load ${path}: ${cause}`, { cause: thrown });
  }
}

/** The bundler would drop the hooks, which only Node calls. Passing the whole module to a function keeps them. */
const urlOf = (hooks: { url: string }): string => hooks.url;

/** A package as the user's file would find it, if it is installed. */
export function requireFromProject<Exports>(name: string, file: string): Exports | undefined {
  return attempt(() => nodeModule.createRequire(resolve(file))(name) as Exports);
}

// Pairs a build's scripts with their source maps.
import { readFile, stat } from 'node:fs/promises';
import { basename, dirname, resolve } from 'node:path';
import { attempt } from '../../../shared/guards/diagnostics.js';
import { decodePath } from '../../../shared/record/decode-path.js';
import { mapFinder } from '../../collector/source-maps/match.js';
import { LARGEST_MAP_BYTES } from '../../collector/source-maps/source-map.js';
import type { BuildFile } from './build-files.js';
import { isDataUrl, mapUrlOf } from './map-comment.js';

export interface FoundMap {
  /** The name of its script, under which it is registered. */
  file: string;
  /** The map's own file, or the script if the map is inline. */
  path: string;
  isInline?: boolean;
}

export interface Findings {
  maps: FoundMap[];
  /** A sentence for each map that has no script, and each script whose map is missing. */
  warnings: string[];
}

const SCRIPT = /\.[cm]?js$/;
const SCRIPT_MAP = /\.[cm]?js\.map$/;
const ABSOLUTE_URL = /^(?:[\w+.-]+:|\/)/;

export async function findMaps(files: BuildFile[]): Promise<Findings> {
  const byPath = new Map(files.map((file) => [resolve(file.path), file]));
  const findByUrl = mapFinder(files.map((found) => ({ file: found.name, found })));
  const beside = ({ path }: BuildFile, name: string): BuildFile | undefined =>
    byPath.get(resolve(dirname(path), name));

  /** Some bundlers encode the name and some do not. An absolute URL is looked for among the files, never fetched. */
  function follow(script: BuildFile, url: string): BuildFile | undefined {
    if (ABSOLUTE_URL.test(url)) return findByUrl(url)?.found;
    return beside(script, decodePath(url.replace(/[?#].*/, ''))) ?? beside(script, url);
  }

  const maps: FoundMap[] = [];
  /** The scripts that have no map so far, each with the URL that it gave. */
  const unmapped = new Map<BuildFile, string | undefined>();
  const unclaimed = new Set(files.filter(({ name }) => name.endsWith('.map')));

  for (const script of files.filter(({ name }) => SCRIPT.test(name))) {
    const url = mapUrlOf(await readFile(script.path, 'utf8'));
    if (url && isDataUrl(url)) {
      maps.push({ file: script.name, path: script.path, isInline: true });
      continue;
    }
    const map = (url && follow(script, url)) || beside(script, `${basename(script.path)}.map`);
    if (map) {
      maps.push({ file: script.name, path: map.path });
      unclaimed.delete(map);
    } else unmapped.set(script, url);
  }

  const warnings: string[] = [];
  const mappedNames = new Set(maps.map(({ file }) => file));
  for (const map of unclaimed) {
    // A hidden map that is not named after its script may still say which it is for.
    const script = unmapped.size ? beside(map, await declaredScriptOf(map)) : undefined;
    if (script && unmapped.delete(script)) {
      maps.push({ file: script.name, path: map.path });
      mappedNames.add(script.name);
    } else if (SCRIPT_MAP.test(map.name)) {
      // Its script may have been deployed already, so its own name is the best guess.
      const file = map.name.replace(/\.map$/, '');
      const isTaken = mappedNames.has(file);
      if (!isTaken) maps.push({ file, path: map.path });
      warnings.push(`${map.path} belongs to no script; it is ${isTaken ? 'left out' : `taken for ${file}`}`);
    }
  }
  for (const [{ path, name }, url] of unmapped)
    if (url && !name.includes('node_modules/'))
      warnings.push(`${path} names the map ${decodePath(url)}, which is not among the given files`);

  refuseNamesakes(maps);
  return { maps, warnings };
}

async function declaredScriptOf({ path }: BuildFile): Promise<string> {
  if ((await stat(path)).size > LARGEST_MAP_BYTES) return '';
  const text = await readFile(path, 'utf8');
  return attempt(() => basename(decodePath(JSON.parse(text).file))) ?? '';
}

function refuseNamesakes(maps: FoundMap[]): void {
  const pathsByName = new Map<string, string>();
  for (const { file, path } of maps) {
    const other = pathsByName.get(file);
    if (other) throw new Error(`${other} and ${path} both map ${file}; name a folder above both`);
    pathsByName.set(file, path);
  }
}

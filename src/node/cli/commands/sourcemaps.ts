import { Command, Option } from 'commander';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join, sep } from 'node:path';
import { gzipSync } from 'node:zlib';
import { LARGEST_MAP_BYTES } from '../../collector/source-maps/source-map.js';
import type { Release } from '../../collector/stores/store.js';
import { connect, Refused, type CollectorClient } from '../collector-client.js';
import { locationOf } from '../location.js';
import { counted, FOUND_FAULTS, tell } from '../terminal.js';

interface Flags {
  url: string;
  app: string;
  appVersion: string;
  token?: string;
  delete?: boolean;
}

/** A map on disk, and the path of its script as a URL would end. */
interface MapFile {
  path: string;
  file: string;
}

const EXAMPLE = `
Example:
  emlog sourcemaps dist --app LOC.Pipeline --app-version 21.1.0 --url https://logs.example.com

Exit status: 0 fine, 1 a map was refused, 2 could not run.`;

/** The statuses that are about one map, and no reason to give up on the others. */
const BAD_MAP_STATUSES = [400, 413];

export const sourcemapsCommand = (): Command =>
  new Command('sourcemaps')
    .description("Register a build's source maps, so that its stacks are shown as original source.")
    .argument('[paths...]', 'the folders that are served, or single .map files')
    .requiredOption('--app <name>', "the records' appName")
    .requiredOption('--app-version <version>', "the records' appVersion")
    .option('--url <url>', 'the collector', 'http://127.0.0.1:4319')
    .addOption(new Option('--token <token>', "the collector's token").env('EMLOG_TOKEN'))
    .option('--delete', 'delete the maps of this version instead')
    .addHelpText('after', EXAMPLE)
    .action(sourcemaps);

async function sourcemaps(paths: string[], flags: Flags): Promise<void> {
  if (!paths.length === !flags.delete)
    throw new Error("give either a build's folder, such as dist, or --delete");
  const summary = (count: number): string =>
    `${counted(count, 'source map')} of ${flags.app} ${flags.appVersion}`;
  const client = await connect(locationOf(flags), flags.token);
  const release = { appName: flags.app, appVersion: flags.appVersion };
  if (flags.delete) {
    const response = await client.ask('sourcemaps', release, { method: 'DELETE' });
    const { deleted } = (await response.json()) as { deleted: number };
    return tell(`Deleted ${summary(deleted)}`);
  }

  let registered = 0;
  for (const map of await findMaps(paths)) {
    const fault = await register(client, release, map);
    if (fault) {
      process.exitCode = FOUND_FAULTS;
      await tell(`${map.path}: ${fault}`);
    } else registered++;
  }
  await tell(`Registered ${summary(registered)}`);
}

/** Gives the reason against a bad map, and rejects for any other failure. */
async function register(
  client: CollectorClient,
  release: Release,
  { path, file }: MapFile,
): Promise<string | void> {
  if ((await stat(path)).size > LARGEST_MAP_BYTES)
    return `it is over the limit of ${LARGEST_MAP_BYTES} bytes`;
  const body = gzipSync(await readFile(path));
  try {
    await (await client.ask('sourcemaps', { ...release, file }, { method: 'PUT', body })).text();
  } catch (thrown) {
    if (thrown instanceof Refused && BAD_MAP_STATUSES.includes(thrown.status)) return thrown.reason;
    throw thrown;
  }
}

async function findMaps(paths: string[]): Promise<MapFile[]> {
  const maps = new Map<string, MapFile>();
  for (const path of paths) {
    const found = await stat(path).catch(() => undefined);
    if (!found) throw new Error(`there is no file or folder at ${path}`);
    for (const map of found.isDirectory() ? await mapsIn(path) : [{ path, file: scriptOf(basename(path)) }]) {
      const sameScript = maps.get(map.file);
      if (sameScript)
        throw new Error(`${sameScript.path} and ${map.path} both map ${map.file}; name a folder above both`);
      maps.set(map.file, map);
    }
  }
  return [...maps.values()];
}

const scriptOf = (map: string): string => map.replace(/\.map$/, '').replaceAll(sep, '/');

async function mapsIn(folder: string): Promise<MapFile[]> {
  const names = (await readdir(folder, { recursive: true })).filter((name) => /\.[cm]?js\.map$/.test(name));
  if (!names.length)
    throw new Error(`there are no .js.map files in ${folder}; turn on source maps in the build`);
  return names.sort().map((name) => ({ path: join(folder, name), file: scriptOf(name) }));
}

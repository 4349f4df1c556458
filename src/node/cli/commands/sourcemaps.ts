import { Command, Option } from 'commander';
import { connect } from '../collector-client.js';
import { locationOf } from '../location.js';
import { listBuildFiles } from '../source-maps/build-files.js';
import { findMaps } from '../source-maps/find-maps.js';
import { countedMaps, registerMaps } from '../source-maps/register-maps.js';
import { counted, FOUND_FAULTS, tell } from '../terminal.js';

interface Flags {
  url: string;
  app: string;
  appVersion: string;
  token?: string;
  delete?: boolean;
}

const EXAMPLE = `
Example:
  emlog sourcemaps dist --app LOC.Pipeline --app-version 21.1.0 --url https://logs.example.com

Exit status: 0 fine, 1 a map was refused, 2 could not run.`;

const MOST_WARNINGS = 20;

export const sourcemapsCommand = (): Command =>
  new Command('sourcemaps')
    .description("Register a build's source maps, so that its stacks are shown as original source.")
    .argument('[paths...]', "the build's folders, or single scripts and maps")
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
  const client = await connect(locationOf(flags), flags.token);
  const release = { appName: flags.app, appVersion: flags.appVersion };
  if (flags.delete) {
    const response = await client.ask('sourcemaps', release, { method: 'DELETE' });
    const { deleted } = (await response.json()) as { deleted: number };
    return tell(`Deleted ${countedMaps(deleted, release)}`);
  }

  const { maps, warnings } = await findMaps(await listBuildFiles(paths));
  if (!maps.length) {
    const advice = warnings[0] ?? 'turn on source maps in the build';
    throw new Error(`there are no .js.map files or inline maps in ${paths.join(', ')}; ${advice}`);
  }
  const refusals = await registerMaps(client, release, maps);
  if (refusals.length) process.exitCode = FOUND_FAULTS;
  for (const refusal of refusals) await tell(refusal);
  await tell(`Registered ${countedMaps(maps.length - refusals.length, release)}`);
  for (const warning of warnings.slice(0, MOST_WARNINGS)) await tell(`warning: ${warning}`);
  if (warnings.length > MOST_WARNINGS)
    await tell(`and ${counted(warnings.length - MOST_WARNINGS, 'more warning')}`);
}

#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { neutralize } from '../../shared/formats/pretty.js';
import { backupCommand } from './commands/backup.js';
import { catalogCommand } from './commands/catalog.js';
import { collectCommand } from './commands/collect.js';
import { importCommand } from './commands/import.js';
import { prettyCommand } from './commands/pretty.js';
import { queryCommand } from './commands/query.js';
import { sourcemapsCommand } from './commands/sourcemaps.js';
import { validateCommand } from './commands/validate.js';
import { COULD_NOT_RUN } from './terminal.js';

/** Written in by the build. */
declare const PACKAGE_VERSION: string;

const program = new Command('emlog')
  .description('Collect, search and check emLog records.')
  .version(PACKAGE_VERSION)
  .configureOutput({ outputError: (text, write) => write(text.replace(/^error:/, 'emlog:')) })
  .exitOverride();

for (const command of [
  collectCommand,
  queryCommand,
  importCommand,
  validateCommand,
  prettyCommand,
  catalogCommand,
  sourcemapsCommand,
  backupCommand,
]) {
  program.addCommand(command().copyInheritedSettings(program));
}

// A reader that has seen enough, as `head` has, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE') process.exit();
  throw error;
});

program.parseAsync().catch((error: Error) => {
  // Commander has already printed its own errors, and its help.
  if (error instanceof CommanderError) process.exit(error.exitCode && COULD_NOT_RUN);
  console.error(`emlog: ${neutralize(error.message.replace(/^emlog: /, ''))}`);
  process.exit(COULD_NOT_RUN);
});

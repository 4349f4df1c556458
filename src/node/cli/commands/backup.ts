import { Command, Option } from 'commander';
import { backUp } from '../../collector/stores/sqlite/backup.js';
import { counted, print } from '../terminal.js';

const EXAMPLE = `
Example:
  emlog backup logs-monday.db --store sqlite:logs.db

The copy is a store of its own: emlog collect --store sqlite:logs-monday.db`;

export const backupCommand = (): Command =>
  new Command('backup')
    .description('Make a whole copy of a SQLite store, even while a collector writes to it.')
    .argument('<file>', 'the copy to make')
    .addOption(new Option('--store <store>', 'sqlite:FILE; sqlite:emlog.db unless given').env('EMLOG_STORE'))
    .addHelpText('after', EXAMPLE)
    .action(run);

async function run(file: string, { store = 'sqlite:emlog.db' }: { store?: string }): Promise<void> {
  const [, path] = /^sqlite:(.+)$/.exec(store) ?? [];
  if (!path)
    throw new Error('only a store such as sqlite:FILE can be backed up; for another, use its own tools');
  await print(`${counted(await backUp(path, file), 'record')} backed up to ${file}\n`);
}

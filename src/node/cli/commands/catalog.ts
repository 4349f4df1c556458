import { Command, Option } from 'commander';
import { writeFile } from 'node:fs/promises';
import { builtInTypes, loadCatalogs, type LoadedType } from '../catalogs/load.js';
import { toMarkdown } from '../catalogs/markdown.js';
import { counted, exitWhenWritten, FOUND_FAULTS, print, tell } from '../terminal.js';

interface Flags {
  format?: 'json' | 'markdown';
  out?: string;
  check?: boolean;
  builtIn?: boolean;
}

const EXAMPLES = `
Examples:
  emlog catalog src/log.ts --out catalog.json
  emlog catalog src/log.ts --format markdown
  emlog catalog --check pipeline.json pricing.json

Exit status: 0 fine, 1 codes clash, 2 could not run.`;

export const catalogCommand = (): Command =>
  new Command('catalog')
    .description('Publish catalogs as JSON or Markdown, and check that no two share a code.')
    .argument('[files...]', 'TypeScript or JavaScript modules that export a catalog, or published JSON')
    .addOption(
      new Option('--format <name>', 'defaults to json, or markdown for --out *.md').choices([
        'json',
        'markdown',
      ]),
    )
    .option('-o, --out <file>', 'write to this file rather than stdout')
    .addOption(new Option('--check', 'only look for clashing codes').conflicts(['out', 'format']))
    .option('--built-in', "include emlog's own record types")
    .addHelpText('after', EXAMPLES)
    .action(run);

async function run(files: string[], flags: Flags): Promise<void> {
  if (!files.length && !flags.builtIn) throw new Error('name a catalog file, such as src/log.ts');
  const { types, clashes } = await loadCatalogs(files);
  for (const clash of clashes) await tell(clash);

  if (clashes.length) process.exitCode = FOUND_FAULTS;
  else if (flags.check) await print(`${counted(types.length, 'code')}, no clashes\n`);
  else await publish(flags.builtIn ? [...types, ...builtInTypes()] : types, flags);
  await exitWhenWritten();
}

async function publish(loaded: LoadedType[], { out, format }: Flags): Promise<void> {
  for (const { source, published, whyNoSchema } of loaded) {
    if (whyNoSchema)
      await tell(`${source}: ${published.name} is published without its schema: ${whyNoSchema}`);
  }
  const types = loaded.map(({ published }) => published);
  const isMarkdown = format ? format === 'markdown' : out?.endsWith('.md');
  const text = isMarkdown ? toMarkdown(types) : `${JSON.stringify({ emlogCatalog: 1, types }, null, 2)}\n`;
  await (out ? writeFile(out, text) : print(text));
}

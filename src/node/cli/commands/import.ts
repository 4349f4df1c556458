import { InvalidArgumentError, Option, type Command } from 'commander';
import {
  checkCollectorOptions,
  collectorSettings,
  type RequestHeaders,
} from '../../../shared/delivery/options.js';
import { sizeOf } from '../../log-files/text.js';
import { storeDestination } from '../importing/destination.js';
import { importFile, type Counts } from '../importing/import-file.js';
import { createProgress } from '../importing/progress.js';
import { urlDestination } from '../importing/url-destination.js';
import { locationOf, withLocation, type LocationFlags } from '../location.js';
import { logFileCommand, pathsOf } from '../log-file-input.js';
import { counted, FOUND_FAULTS, print, wholeNumberUpTo } from '../terminal.js';

interface Flags extends LocationFlags {
  key?: string;
  contentType?: string;
  header?: RequestHeaders;
  retries: number;
  encoding?: string;
}

const EXAMPLES = `
Examples:
  emlog import app.log old/*.gz --store sqlite:logs.db
  kubectl logs deploy/web | emlog import --url https://logs.example.com

Exit status: 0 all imported, 1 some rejected, 2 could not finish.`;

export const importCommand = (): Command =>
  withLocation(logFileCommand('import'))
    .description('Put log files into a store or a running collector. Importing one twice adds nothing.')
    .addOption(new Option('--key <key>', "the collector's key for senders").env('EMLOG_KEY'))
    .option('--content-type <type>', 'the type of each request; application/x-ndjson unless given')
    .option('--header <header>', 'a header for each request, as "Name: value"; may be repeated', addHeader)
    .option('--retries <count>', 'failed requests in a row to put up with', wholeNumberUpTo(1000), 6)
    .addHelpText('after', EXAMPLES)
    .action(run);

function addHeader(text: string, earlier?: RequestHeaders): RequestHeaders {
  const colon = text.indexOf(':');
  if (colon < 1) throw new InvalidArgumentError('It must be a name, a colon and a value.');
  return { ...earlier, [text.slice(0, colon).trim()]: text.slice(colon + 1).trim() };
}

async function run(files: string[], flags: Flags): Promise<void> {
  const paths = pathsOf(files);
  const location = locationOf(flags);
  const requestOptions = { contentType: flags.contentType, headers: flags.header };
  checkCollectorOptions(requestOptions);
  const { contentType, headers } = collectorSettings(requestOptions);
  // This also finds a mistyped name before anything is written.
  const sizes = await Promise.all(paths.map(sizeOf));
  const progress = createProgress(sizes.reduce((sum, size) => sum + size));
  const counts: Counts = { imported: 0, duplicates: 0, rejected: 0, skipped: 0, normalized: new Map() };
  // EMLOG_KEY may list several keys, as it does for `emlog collect`.
  const sending = {
    key: flags.key?.split(',')[0],
    contentType,
    headers,
    retries: flags.retries,
    onRetry: progress.tell,
  };
  const destination =
    typeof location === 'string' ? await storeDestination(location) : urlDestination(location, sending);

  try {
    for (const path of paths)
      await importFile(path, { destination, progress, counts, encoding: flags.encoding });
  } finally {
    progress.clear();
    await destination.close();
    await print(summaryOf(counts), location === 'stdout' ? process.stderr : process.stdout);
  }
  const isAllSkipped = counts.skipped && !counts.imported && !counts.duplicates;
  if (counts.rejected || isAllSkipped) process.exitCode = FOUND_FAULTS;
}

function summaryOf({ imported, duplicates, rejected, skipped, normalized }: Counts): string {
  const totals = [
    `${counted(imported, 'record')} imported`,
    counted(duplicates, 'duplicate'),
    `${rejected.toLocaleString('en')} rejected`,
    ...(skipped ? [`${counted(skipped, 'other line')} skipped`] : []),
  ];
  const fields = [...normalized].map(([field, count]) => `${field} in ${counted(count, 'record')}`);
  return `${totals.join(', ')}\n${fields.length ? `normalised: ${fields.join(', ')}\n` : ''}`;
}

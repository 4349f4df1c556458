import type { Command } from 'commander';
import { neutralize } from '../../../shared/formats/pretty.js';
import type { LogRecord } from '../../../shared/record/record.js';
import { faultOf } from '../../../shared/wire/validate.js';
import type { RecordEntry } from '../../log-files/entry.js';
import { normalizeRecord } from '../../log-files/normalize.js';
import { readLogFile } from '../../log-files/read.js';
import { nameOf } from '../../log-files/text.js';
import type { CatalogCheck } from '../catalogs/check-record.js';
import { loadCatalogs } from '../catalogs/load.js';
import { explain, logFileCommand, pathsOf } from '../log-file-input.js';
import { counted, exitWhenWritten, FOUND_FAULTS, print, tell } from '../terminal.js';

interface Flags {
  catalog?: string[];
  strict?: boolean;
  encoding?: string;
}

export const validateCommand = (): Command =>
  logFileCommand('validate')
    .description('Check log files against emLog 1.0, and against a catalog.')
    .option(
      '--catalog <file>',
      'also check codes, severities and data: a module or published JSON (repeatable)',
      (file: string, earlier: string[] = []) => [...earlier, file],
    )
    .option('--strict', 'count banners and other lines that are not JSON as faults')
    .addHelpText('after', '\nExit status: 0 valid, 1 faults found, 2 could not run.')
    .action(run);

async function run(files: string[], { catalog, strict, encoding }: Flags): Promise<void> {
  const paths = pathsOf(files);
  const checkCatalog = catalog && (await catalogCheckFor(catalog));
  const total = { records: 0, faults: 0, skipped: 0 };

  function report(place: string, fault: string): Promise<void> {
    total.faults++;
    // Set now, in case the reader of stdout leaves early.
    process.exitCode = FOUND_FAULTS;
    return print(`${neutralize(`${place}: ${fault}`)}\n`);
  }

  for (const path of paths) {
    const before = { ...total };
    for await (const entries of readLogFile(path, { encoding })) {
      for (const entry of entries) {
        const place = `${nameOf(path)}:${entry.line}`;
        if (entry.kind === 'record') {
          total.records++;
          const fault = formatFaultOf(entry);
          const faults = fault ? [fault] : await checkCatalog?.(entry.value as LogRecord);
          for (const each of faults ?? []) await report(place, each);
        } else if (entry.reason && (entry.kind === 'broken' || strict)) {
          await report(place, explain(entry));
        } else if (entry.reason) {
          total.skipped++;
          await tell(`${place}: ${explain(entry)}`);
        }
      }
    }
    const isAllSkipped = total.skipped > before.skipped && total.records === before.records;
    if (isAllSkipped) await report(nameOf(path), 'holds no emLog record');
  }

  const skipped = total.skipped ? `, ${counted(total.skipped, 'other line')} skipped` : '';
  await print(`${counted(total.records, 'record')}, ${counted(total.faults, 'fault')}${skipped}\n`);
  await exitWhenWritten();
}

function formatFaultOf({ value, text }: RecordEntry): string | undefined {
  const fault = faultOf(value);
  return fault && (faultOf(normalizeRecord(text).record) ? fault : `${fault} (emlog import mends this)`);
}

async function catalogCheckFor(paths: string[]): Promise<CatalogCheck> {
  // The JSON Schema validator is large, and only this flag needs it.
  const { createCatalogCheck } = await import('../catalogs/check-record.js');
  const { types, clashes } = await loadCatalogs(paths);
  if (clashes.length) throw new Error(clashes[0]);
  return createCatalogCheck(types);
}

import type { Command } from 'commander';
import { stringifyExact } from '../../shared/formats/exact-json.js';
import { neutralize, pretty, type PrettyOptions } from '../../shared/formats/pretty.js';
import { faultOf } from '../../shared/wire/validate.js';
import type { Entry } from '../log-files/entry.js';
import { normalizeRecord } from '../log-files/normalize.js';
import { readLogFile } from '../log-files/read.js';
import { nameOf, STDIN } from '../log-files/text.js';
import { wantsColor } from '../stdout.js';
import { logFileCommand, pathsOf } from './log-file-input.js';
import { FOUND_FAULTS, print, tell } from './terminal.js';

interface Flags extends PrettyOptions {
  encoding?: string;
}

/** Other programs' lines keep their layout and colours, and nothing else that a terminal obeys. */
// eslint-disable-next-line no-control-regex -- these are the escapes that set a colour
const LAYOUT_OR_COLOR = /([\t\r\n]+|\x1b\[[\d;]*m)/;

export const prettyCommand = (): Command =>
  logFileCommand('pretty')
    .description('Show records readably, and pass other lines through.')
    .option('--wide', 'add the date, the app and its version')
    .option('--color', 'use colours even when the output is not a terminal')
    .option('--no-color', 'use no colours')
    .addHelpText('after', '\nExample:\n  node server.js | emlog pretty')
    .action(run);

async function run(files: string[], { encoding, wide, color = wantsColor(1) }: Flags): Promise<void> {
  for (const path of pathsOf(files)) {
    let isLineOpen = false;
    for await (const entries of readLogFile(path, { encoding, isLive: path === STDIN })) {
      let output = '';
      for (const entry of entries) {
        const shown = show(entry, { wide, color });
        const interrupts = entry.kind === 'record' && output && isLineOpen;
        output += interrupts ? `\n${shown}` : shown;
        if (shown) isLineOpen = !shown.endsWith('\n');
      }
      await print(output);
      // An entry with no text is a part of the file that is missing, which the output cannot show.
      for (const entry of entries) {
        if (entry.kind !== 'broken' || entry.text) continue;
        process.exitCode = FOUND_FAULTS;
        await tell(`${nameOf(path)}:${entry.line}: ${entry.reason}`);
      }
    }
    if (isLineOpen) await print('\n');
  }
}

function show(entry: Entry, options: PrettyOptions): string {
  if (entry.kind !== 'record') return passThrough(entry.text);
  const { text, value, prefix } = entry;
  if (!faultOf(value)) return `${passThrough(prefix)}${pretty(text, options)}\n`;
  const { record } = normalizeRecord(text);
  return `${passThrough(prefix)}${faultOf(record) ? passThrough(text) : pretty(stringifyExact(record), options)}\n`;
}

const passThrough = (text: string): string =>
  text
    .split(LAYOUT_OR_COLOR)
    .map((part, index) => (index % 2 ? part : neutralize(part)))
    .join('');

import type { Command } from 'commander';
import { stringifyExact } from '../../../shared/formats/exact-json.js';
import { neutralize, pretty, type PrettyOptions } from '../../../shared/formats/pretty.js';
import { faultOf } from '../../../shared/wire/validate.js';
import type { Entry, RecordEntry, TextEntry } from '../../log-files/entry.js';
import { normalizeRecord } from '../../log-files/normalize.js';
import { readLogFile } from '../../log-files/read.js';
import { hasUndecodable, nameOf, STDIN } from '../../log-files/text.js';
import { wantsColor } from '../../stdout/stdout.js';
import { logFileCommand, pathsOf } from '../log-file-input.js';
import { FOUND_FAULTS, print, tell } from '../terminal.js';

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
        const shown = entry.kind === 'record' ? showRecord(entry, { wide, color }) : passThrough(entry.text);
        // Text that is left open from an earlier read is the record's prefix.
        output += entry.kind === 'record' && isLineOpen && output ? `\n${shown}` : shown;
        if (shown) isLineOpen = !shown.endsWith('\n');
      }
      await print(output);
      for (const { line, reason } of entries.filter(cannotBeShown)) {
        process.exitCode = FOUND_FAULTS;
        await tell(`${nameOf(path)}:${line}: ${reason}`);
      }
    }
    if (isLineOpen) await print('\n');
  }
}

/** True if a file's end or a record's bytes are lost, which passing the text through would hide. */
const cannotBeShown = (entry: Entry): entry is TextEntry =>
  entry.kind === 'broken' && !!entry.reason && (!entry.text || hasUndecodable(entry.text));

function showRecord({ text, value, prefix }: RecordEntry, options: PrettyOptions): string {
  const line = faultOf(value) ? normalizedLine(text) : text;
  return `${passThrough(prefix)}${line ? pretty(line, options) : passThrough(text)}\n`;
}

function normalizedLine(text: string): string | undefined {
  const { record } = normalizeRecord(text);
  return faultOf(record) ? undefined : stringifyExact(record);
}

const passThrough = (text: string): string =>
  text
    .split(LAYOUT_OR_COLOR)
    .map((part, index) => (index % 2 ? part : neutralize(part)))
    .join('');

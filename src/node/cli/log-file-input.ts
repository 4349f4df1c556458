// What the commands that read log files have in common.
import { Command } from 'commander';
import { attempt } from '../../shared/guards/diagnostics.js';
import type { TextEntry } from '../log-files/entry.js';
import { STDIN } from '../log-files/text.js';
import { refuse } from './terminal.js';

const EXCERPT_LENGTH = 60;

export const logFileCommand = (name: string): Command =>
  new Command(name)
    .argument('[files...]', 'log files, plain or gzipped; - or none for stdin')
    .option('--encoding <name>', 'for files that are not Unicode, such as windows-1252', checkEncoding);

function checkEncoding(name: string): string {
  return attempt(() => new TextDecoder(name))
    ? name
    : refuse('an encoding, such as windows-1252 or shift_jis');
}

/** The files given, or else stdin, unless that would leave the user waiting at a silent terminal. */
export function pathsOf(files: string[]): string[] {
  if (files.length) return files;
  if (process.stdin.isTTY) throw new Error('name a log file, or pipe one in');
  return [STDIN];
}

/** Why an entry is not a record. A banner is quoted, since that is what tells it from lost data. */
export function explain({ kind, reason, text }: TextEntry): string {
  if (kind === 'broken') return reason!;
  const shown = text.trim();
  return `skipped, ${reason}: ${shown.length > EXCERPT_LENGTH ? `${shown.slice(0, EXCERPT_LENGTH)}…` : shown}`;
}

import { InvalidArgumentError } from 'commander';
import { once } from 'node:events';
import { neutralize } from '../../shared/formats/pretty.js';

/** The status of a command that ran and found faults. */
export const FOUND_FAULTS = 1;
export const COULD_NOT_RUN = 2;

/** Writes to stdout, and waits for a slow reader so that output never piles up in memory. */
export async function print(text: string, stream: NodeJS.WriteStream = process.stdout): Promise<void> {
  if (text && !stream.write(text)) await once(stream, 'drain');
}

/** One line for the user, on stderr. What it quotes cannot steer the terminal. */
export const tell = (text: string): Promise<void> => print(`${neutralize(text)}\n`, process.stderr);

/** Exits even if a module of the user's has left a timer or a socket open. */
export async function exitWhenWritten(): Promise<never> {
  for (const stream of [process.stdout, process.stderr]) await new Promise((done) => stream.write('', done));
  process.exit();
}

/** Turns down a flag's value, from within its parser. */
export function refuse(expected: string): never {
  throw new InvalidArgumentError(`It must be ${expected}.`);
}

/** Makes the parser of a flag. */
export const wholeNumberUpTo =
  (most: number) =>
  (text: string): number =>
    /^\d+$/.test(text) && +text <= most ? +text : refuse(`a whole number from 0 to ${most}`);

/** `1 record`, `1,200 records`. */
export const counted = (count: number, noun: string): string =>
  `${count.toLocaleString('en')} ${noun}${count === 1 ? '' : 's'}`;

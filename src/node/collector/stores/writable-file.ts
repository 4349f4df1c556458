import { closeSync, mkdirSync, openSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/** Logs hold personal data, so other users of the machine may not read them. */
export const FILE_MODE = 0o640;

/** Makes the file and its folder if need be, and gives its full path. Throws if it cannot be written. */
export function writableFile(path: string): string {
  const file = resolve(path);
  try {
    mkdirSync(dirname(file), { recursive: true });
    closeSync(openSync(file, 'a', FILE_MODE));
    return file;
  } catch (cause) {
    throw new Error(`emlog: cannot write to the store ${path}: ${(cause as Error).message}`, { cause });
  }
}

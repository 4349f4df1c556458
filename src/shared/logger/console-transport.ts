import type { Transport } from '../record/transport.js';

/** The options of `consoleTransport`. */
export interface ConsoleOptions {
  /** Makes the output from the line, as the functions of `emlog/formats` do. */
  format?: (line: string) => string;
}

/** Writes each record through the console method of its severity. */
export function consoleTransport({ format }: ConsoleOptions = {}): Transport {
  return {
    // `console.trace` would add a stack of its own.
    write: (line, severity) =>
      console[severity === 'trace' ? 'debug' : severity](format ? format(line) : line),
  };
}

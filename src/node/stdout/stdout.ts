import { isatty } from 'node:tty';
import { pretty } from '../../shared/formats/pretty.js';
import { attempt } from '../../shared/guards/diagnostics.js';
import { checkFields, FLAG, FUNCTION, must } from '../../shared/guards/option-checks.js';
import type { Transport } from '../../shared/record/transport.js';
import { consoleStream } from './console-stream.js';
import { lineWriter } from './line-writer.js';

/** The options of `stdout`. */
export interface StdoutOptions {
  /** Writes every line at once. Otherwise lines below `warn` are gathered until the end of the tick. */
  sync?: boolean;
  /** Readable output rather than JSON. Defaults to whether the output is a terminal. */
  pretty?: boolean;
  /** Makes the output from the line, as the functions of `emlog/formats` do. */
  format?: (line: string) => string;
  /** Another open file descriptor to write to, such as 2 for stderr. */
  fd?: number;
  /** Writes to the descriptor even where the console does not, as in a worker or under PM2. */
  direct?: boolean;
}

/** The default transport in Node: JSON lines on stdout, or readable ones on a terminal. */
export function stdout(options: StdoutOptions = {}): Transport {
  checkFields(options, {
    sync: FLAG,
    pretty: FLAG,
    format: FUNCTION,
    fd: must('a file descriptor', Number.isInteger),
    direct: FLAG,
  });
  const { sync = false, fd = 1 } = options;
  const color = wantsColor(fd);
  const isPretty = options.pretty ?? isatty(fd);
  const format = options.format ?? (isPretty ? (line: string) => pretty(line, { color }) : undefined);
  const writer = lineWriter(fd);
  const stream = options.direct ? undefined : consoleStream(fd);

  return {
    write(line, severity) {
      const text = format ? format(line) : line;
      if (stream?.take(text)) return;
      writer.add(text);
      if (sync || severity === 'error' || severity === 'warn') writer.drain();
    },
    flush: () => writer.flush() && (stream?.flush() ?? true),
  };
}

/** Follows the `NO_COLOR` and `FORCE_COLOR` conventions. */
export function wantsColor(fd: number): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = attempt(() => ({ ...process.env })) ?? {};
  if (NO_COLOR) return false;
  return FORCE_COLOR ? !/^(0|false)$/.test(FORCE_COLOR) : isatty(fd) && TERM !== 'dumb';
}

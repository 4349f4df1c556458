import { counted, tell } from '../terminal.js';

export interface Progress {
  addBytes(count: number): void;
  show(records: number): void;
  /** Says something without tearing the progress line. */
  tell(text: string): Promise<void>;
  clear(): void;
}

const TERMINAL_INTERVAL_MS = 100;
const LOG_INTERVAL_MS = 5000;

/** One line that rewrites itself on a terminal, and a line now and then elsewhere. `totalBytes` may be NaN. */
export function createProgress(totalBytes: number): Progress {
  const output = process.stderr;
  let bytes = 0;
  let shownAt = performance.now();

  function clear(): void {
    if (output.isTTY) output.write('\r\x1b[K');
  }

  return {
    clear,
    addBytes(count) {
      bytes += count;
    },
    show(records) {
      if (performance.now() - shownAt < (output.isTTY ? TERMINAL_INTERVAL_MS : LOG_INTERVAL_MS)) return;
      shownAt = performance.now();
      const share = totalBytes ? `, ${Math.min(Math.floor((bytes / totalBytes) * 100), 100)}%` : '';
      clear();
      output.write(
        `${counted(records, 'record')}, ${(bytes / 1e6).toFixed(1)} MB${share}${output.isTTY ? '' : '\n'}`,
      );
    },
    tell(text) {
      clear();
      return tell(text);
    },
  };
}

// `console.log` does not always end at descriptor 1. Where it goes elsewhere, lines follow it through its stream.
import { Writable } from 'node:stream';
import { clearTimeout, setTimeout } from 'node:timers';
import { warnOnce } from '../../shared/guards/diagnostics.js';

export interface ConsoleStream {
  /** Writes a line to the stream. False if the line is for the descriptor instead. */
  take(line: string): boolean;
  /** Waits for the lines that were taken. False if any was lost since the last call. */
  flush(): boolean | Promise<boolean>;
}

type Stream = NodeJS.WriteStream & { fd?: number };

/** A replacement for `write` may never call back, so a flush waits only this long for one. */
const CALLBACK_WAIT_MS = 250;

/** The replacements for `write` that hand their text to a logger. They would be given their own lines for ever. */
const feedingLoggers = new WeakSet<object>();
let isWriting = false;

/**
 * A worker's stream leads to its parent, and has no descriptor. PM2 and test runners replace `write`. A Windows
 * console reads bytes in its own code page, so it needs the stream to hand it UTF-16.
 */
const leadsToDescriptor = (stream: Stream, fd: number): boolean =>
  stream.fd === fd &&
  stream.write === Writable.prototype.write &&
  !(stream.isTTY && process.platform === 'win32');

/** Undefined for a descriptor that is not the console's. The consoles of Bun and Deno use no stream. */
export function consoleStream(fd: number): ConsoleStream | undefined {
  if ((fd !== 1 && fd !== 2) || process.versions.bun || process.versions.deno) return undefined;
  // Like the console, this looks the stream up once, at the first line.
  let stream: Stream;
  let lastWrite: Promise<void> | undefined;
  let hasLostLines = false;

  function write(line: string, done: () => void): void {
    try {
      stream.write(`${line}\n`, 'utf8', (error) => {
        if (error) {
          hasLostLines = true;
          // The stream is about to emit this error, which would end the process if nothing listened.
          if (!stream.listenerCount('error')) stream.once('error', () => {});
        }
        done();
      });
    } catch (thrown) {
      hasLostLines = true;
      warnOnce(`cannot write log lines to the stream of descriptor ${fd}`, thrown);
      done();
    }
  }

  function takeResult(): boolean {
    const isWhole = !hasLostLines;
    hasLostLines = false;
    return isWhole;
  }

  return {
    take(line) {
      stream ??= fd === 1 ? process.stdout : process.stderr;
      if (leadsToDescriptor(stream, fd)) return false;
      if (isWriting) feedingLoggers.add(stream.write);
      if (feedingLoggers.has(stream.write)) return false;
      isWriting = true;
      lastWrite = new Promise((resolve) => write(line, resolve));
      isWriting = false;
      return !feedingLoggers.has(stream.write);
    },

    flush() {
      const written = lastWrite;
      if (!written) return takeResult();
      return new Promise<void>((resolve) => {
        // A stream that still holds text is a real one, which will call back.
        const timer = setTimeout(() => stream.writableLength || resolve(), CALLBACK_WAIT_MS);
        void written.then(() => {
          clearTimeout(timer);
          resolve();
        });
      }).then(takeResult);
    },
  };
}

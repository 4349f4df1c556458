// Writes whole lines to a file descriptor, synchronously, so that none is lost when the process ends.
import { fstatSync, writeSync } from 'node:fs';
import { setImmediate } from 'node:timers';
import { MAX_BYTES_PER_CHARACTER } from '../../shared/encode/text.js';
import { attempt, warnOnce } from '../../shared/guards/diagnostics.js';

export interface LineWriter {
  /** Gathers a line, to be written by the end of this turn of the event loop. */
  add(line: string): void;
  /** Writes what has been gathered. False if lines were lost since the last call. */
  flush(): boolean;
  drain(): void;
}

/** Just under what a pipe holds. Writes that follow each other closely wake its reader less often. */
const GATHER_CHARACTERS = 60_000;
/** Ticks that log within this time of each other are gathered for a whole turn of the event loop. */
const BUSY_MS = 1;
/** Each refused write costs an exception, so the first pause is long enough for a reader to empty its pipe. */
const FIRST_PAUSE_MS = 0.25;
const LONGEST_PAUSE_MS = 16;
const NEWLINE = 10;

const writers = new Map<number, LineWriter>();
let isExiting = false;
/** Waiting on this is the one way to pause without giving up the thread. */
let neverSignalled: Int32Array | undefined;

/** One writer per descriptor, so that the lines of several loggers keep their order. */
export function lineWriter(fd: number): LineWriter {
  if (!writers.size) {
    // A listener added while the process is already exiting would never run.
    isExiting = (process as { _exiting?: boolean })._exiting === true;
    process.on('exit', () => {
      isExiting = true;
      for (const writer of writers.values()) writer.drain();
    });
  }
  if (!writers.has(fd)) writers.set(fd, createLineWriter(fd));
  return writers.get(fd)!;
}

function createLineWriter(fd: number): LineWriter {
  const pieceBytes = atomicBytes(fd);
  const reused = Buffer.allocUnsafe(GATHER_CHARACTERS * 2 * MAX_BYTES_PER_CHARACTER);
  let gathered = '';
  // A test's fake `setImmediate` discards its callbacks when the real one comes back, so a write counts as
  // scheduled only while the function that was in place at the time still is.
  let scheduledUnder: typeof setImmediate | undefined;
  let busyUntil = 0;
  let hasLostLines = false;

  /** A write costs the same whatever its size, so while more lines are coming the odd end waits for them. */
  function write(isMoreComing: boolean): void {
    if (!gathered) return;
    const fitsReused = gathered.length * MAX_BYTES_PER_CHARACTER <= reused.length;
    const bytes = fitsReused ? reused : Buffer.from(gathered);
    const length = fitsReused ? reused.write(gathered) : bytes.length;
    gathered = '';
    try {
      let start = 0;
      do {
        const end = length - start <= pieceBytes ? length : endOfPiece(bytes, start, pieceBytes);
        writeFully(fd, bytes, start, end);
        start = end;
      } while (length - start > (isMoreComing ? pieceBytes : 0));
      if (start < length) gathered = bytes.toString('utf8', start, length);
    } catch (error) {
      hasLostLines = true;
      // A reader that has gone, as `head` does, is no news.
      if (codeOf(error) !== 'EPIPE')
        warnOnce(`cannot write log lines to descriptor ${fd} (${codeOf(error)})`);
    }
  }

  const drain = (): void => write(false);

  function drainAtEndOfTick(): void {
    scheduledUnder = undefined;
    drain();
    busyUntil = performance.now() + BUSY_MS;
  }

  function scheduleDrain(): void {
    scheduledUnder = setImmediate;
    // A busy server answers many requests in one turn of the event loop, and a write for each would
    // cost more than all the rest of their logging.
    if (performance.now() < busyUntil) setImmediate(drainAtEndOfTick);
    // Fake timers replace `process.nextTick` and `queueMicrotask`, but they leave promises alone.
    else void Promise.resolve().then(drainAtEndOfTick);
  }

  return {
    drain,
    add(line) {
      gathered += `${line}\n`;
      if (isExiting) return drain();
      if (gathered.length >= GATHER_CHARACTERS) write(true);
      if (scheduledUnder !== setImmediate) scheduleDrain();
    },
    flush() {
      drain();
      const isWhole = !hasLostLines;
      hasLostLines = false;
      return isWhole;
    },
  };
}

/** The largest write that stays in one piece, whoever else writes to the same place. */
function atomicBytes(fd: number): number {
  const kind = attempt(() => fstatSync(fd));
  if (kind?.isFile()) return Infinity;
  if (process.platform !== 'linux') return 512;
  // journald and a parent Node process give a Unix socket, to which Linux queues this much as one buffer.
  return kind?.isSocket() ? 32_768 : 4096;
}

/** The end of as many whole lines as fit in a piece, or of the first line if it alone is longer. */
function endOfPiece(bytes: Buffer, start: number, pieceBytes: number): number {
  const lastNewline = bytes.lastIndexOf(NEWLINE, start + pieceBytes - 1);
  return (lastNewline >= start ? lastNewline : bytes.indexOf(NEWLINE, start)) + 1;
}

/** Waits for a slow reader, as a blocking pipe would. Node makes a pipe non-blocking once `console` uses it. */
function writeFully(fd: number, bytes: Buffer, start: number, end: number): void {
  for (let pauseMs = FIRST_PAUSE_MS; start < end;) {
    try {
      start += writeSync(fd, bytes, start, end - start);
    } catch (error) {
      if (codeOf(error) !== 'EAGAIN') throw error;
      neverSignalled ??= new Int32Array(new SharedArrayBuffer(4));
      Atomics.wait(neverSignalled, 0, 0, pauseMs);
      pauseMs = Math.min(pauseMs * 2, LONGEST_PAUSE_MS);
    }
  }
}

const codeOf = (error: unknown): string | undefined => (error as NodeJS.ErrnoException).code;

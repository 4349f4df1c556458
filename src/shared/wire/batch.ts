import type { LogRecord } from '../record/record.js';
import { faultOf } from './validate.js';

/** A line that will never be accepted. Lines count from 1, blank ones included. */
export interface Rejection {
  line: number;
  reason: string;
}

/** A collector's answer to a batch. Every line that is not listed as rejected is on disk. */
export interface Acknowledgement {
  accepted: number;
  /** Records whose id the collector already had. */
  duplicates: number;
  rejected: Rejection[];
}

/** A valid record, with the JSON text that it was parsed from. */
export interface ParsedLine {
  line: string;
  record: LogRecord;
}

/** The good and the bad lines of a batch, each in the order sent. */
export interface ParsedBatch {
  records: ParsedLine[];
  rejected: Rejection[];
}

/** The options of `parseBatch`. */
export interface LineLimits {
  /** Defaults to 1 MiB. */
  lineBytes?: number;
  /** Levels of objects and arrays, the record itself being one. Defaults to 128, and is at most 500. */
  depth?: number;
}

/** Far above the 32 KiB and the 40 levels that a logger writes by default. */
export const LINE_LIMITS: Required<LineLimits> = { lineBytes: 1_048_576, depth: 128 };

/** Readers and formats recurse, and a deeper record could exhaust their stack. */
const DEEPEST = 500;
const NEWLINE = 10;

/** Reads a request body of one record a line. It never throws, and a bad line never costs its neighbours. */
export function parseBatch(body: Uint8Array | string, limits: LineLimits = {}): ParsedBatch {
  const { lineBytes = LINE_LIMITS.lineBytes } = limits;
  const depth = Math.min(limits.depth ?? LINE_LIMITS.depth, DEEPEST);
  const bytes = typeof body === 'string' ? new TextEncoder().encode(body) : body;
  const decoder = new TextDecoder('utf-8', { fatal: true });
  const batch: ParsedBatch = { records: [], rejected: [] };

  /** Takes a good line into the batch, or gives the reason against it. */
  function take(encoded: Uint8Array): string | undefined {
    if (encoded.length > lineBytes)
      return `the line has ${encoded.length} bytes, over the limit of ${lineBytes}`;
    let line: string | undefined;
    let value: unknown;
    try {
      line = decoder.decode(encoded).trim();
      if (!line) return undefined;
      value = JSON.parse(line);
    } catch (error) {
      return line ? `the line is not JSON: ${(error as Error).message}` : 'the line is not UTF-8';
    }
    const fault = isDeeper(value, depth)
      ? `the record nests deeper than the limit of ${depth}`
      : faultOf(value);
    // JSON allows a carriage return between tokens, but many readers would end the line there.
    if (!fault) batch.records.push({ line: line.replaceAll('\r', ' '), record: value as LogRecord });
    return fault;
  }

  for (let start = 0, line = 1; start < bytes.length; line++) {
    const newline = bytes.indexOf(NEWLINE, start);
    const end = newline < 0 ? bytes.length : newline;
    const reason = take(bytes.subarray(start, end));
    if (reason) batch.rejected.push({ line, reason });
    start = end + 1;
  }
  return batch;
}

function isDeeper(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || !value) return false;
  return levels < 1 || Object.values(value).some((member) => isDeeper(member, levels - 1));
}

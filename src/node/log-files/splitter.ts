/* eslint-disable no-control-regex -- RFC 7464 frames with U+001E, and a crash can leave zero bytes */
// Splits text into records and what lies between them. Lines, arrays, indented objects and RFC 7464 differ
// only in what lies between, so one pass reads them all, even mixed in one file.
import { recordsIn, type Entry } from './entry.js';
import { CUT_SHORT, scanObject, type Scan } from './scan-object.js';
import { hasUndecodable } from './text.js';

export interface Splitter {
  push(text: string): Entry[];
  end(): Entry[];
}

/** No more than about this much of a file is held at once. */
export const MAX_ENTRY_LENGTH = 1024 * 1024;
/** Enough to tell how something begins. Looking no further keeps the reading linear. */
const GLANCE_LENGTH = 100;

const NOT_UTF8 = 'not UTF-8; name the encoding, as in --encoding windows-1252';

const FRAMING = /^[\s\0\x1a\x1e]*$/;
const ARRAY_OPENING = /^[\s\x1e]*\[\s*$/;
const ARRAY_PUNCTUATION = /^[\s\x1a,[\]]*$/;
/** Strays at the start of an array, which are not to pass for a prefix such as `[pod/web] `. */
const FIRST_ITEMS = /^\s*\[.*,\s*$/s;
const STARTS_AS_RECORD = /^\{\s*\\?["']?emLog\b/;
/** A record that lost its beginning, or was quoted as a string. */
const PIECE_OF_RECORD = /"(emLog|correlationId)\\?"+:|"\}+\s*$/;

/** A live splitter gives out other text as it comes, such as a prompt, and does not wait for its line to end. */
export function createSplitter(isLive = false): Splitter {
  const landmark = /[{\n]/g;
  let entries: Entry[] = [];
  let buffer = '';
  /** Everything before `start` has been given out, and everything before `cursor` has been looked at. */
  let start = 0;
  let cursor = 0;
  let line = 1;
  /** What is wrong with the text from `start`. */
  let fault: string | undefined;
  let toldLine = 0;
  let recordLine = 0;
  let isInArray = false;
  /** After invalid JSON, the objects nested in it are not taken for records. */
  let wreck: 'line' | 'indented' | undefined;

  function take(end: number): string {
    const text = buffer.slice(start, end);
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) line++;
    start = cursor = end;
    return text;
  }

  function giveText(end: number): void {
    const from = line;
    const text = take(end);
    const followsRecord = from === recordLine;
    if ((isInArray || followsRecord) && ARRAY_PUNCTUATION.test(text)) {
      if (text.includes(']')) isInArray = false;
      return;
    }
    if (wreck === 'indented' && !fault && !/^[\s}]/.test(text)) wreck = undefined;
    const isTold = FRAMING.test(text) || /^\s*\[\s*]\s*$/.test(text) || from === toldLine || !!wreck;
    if (!isTold && (isInArray || PIECE_OF_RECORD.test(text))) fault ??= 'not a whole record';
    const reason = fault ?? (isTold ? undefined : 'not a record');
    if (reason) toldLine = from;
    entries.push({ kind: fault || wreck ? 'broken' : 'other', line: from, text, reason });
    fault = undefined;
    if (/]\s*$/.test(text) && !wreck) isInArray = false;
  }

  /** Deals with the text before a record, and returns it if it is a prefix. */
  function takePrefix(end: number): string {
    const text = buffer.slice(start, end);
    isInArray ||= ARRAY_OPENING.test(text) || FIRST_ITEMS.test(text);
    if (!FRAMING.test(text)) {
      const isDebris = fault || wreck || isInArray || PIECE_OF_RECORD.test(text);
      if (!isDebris && line !== recordLine && !text.includes('\n')) return take(end);
      giveText(end);
    }
    take(end);
    return '';
  }

  function readWhole(at: number, { end, keys }: Scan & { outcome: 'whole' }): void {
    const text = buffer.slice(at, end);
    const records = recordsIn(text);
    if (!records.length) {
      if (!wreck && standsAlone(at)) fault ??= 'not an emLog record: it has no emLog field';
      cursor = end;
      return;
    }
    const prefix = takePrefix(at);
    const repeated = repeatedIn(keys);
    wreck = undefined;
    toldLine = 0;
    if (hasUndecodable(text)) fault = NOT_UTF8;
    else if (repeated) fault = `the key ${repeated} is written twice`;
    if (fault) giveText(end);
    else for (const record of records) entries.push({ kind: 'record', line, prefix, ...record });
    take(end);
    recordLine = line;
  }

  function readInvalid(at: number, reason: string, skipTo = at + 1): void {
    const opening = buffer.slice(at, at + GLANCE_LENGTH);
    if (STARTS_AS_RECORD.test(opening) || (!wreck && /^\{\s*"/.test(opening) && standsAlone(at))) {
      if (fault) giveText(at);
      else if (ARRAY_OPENING.test(buffer.slice(start, at))) takePrefix(at);
      // In Shift JIS and the like, half of a character may pass for a backslash.
      fault = hasUndecodable(reason) ? NOT_UTF8 : reason;
      wreck = /^\{\s*\n/.test(opening) ? 'indented' : 'line';
    }
    cursor = skipTo;
  }

  /** Whether only framing stands before this place. JSON in the middle of a banner is part of the banner. */
  const standsAlone = (at: number): boolean =>
    at - start < GLANCE_LENGTH && /^[\s\x1e,[]*$/.test(buffer.slice(start, at));

  /** False if it takes more text to tell what is here. */
  function readObject(at: number, isLast: boolean): boolean {
    const scan = scanObject(buffer, at);
    const length = (scan.outcome === 'whole' ? scan.end : buffer.length) - at;
    if (scan.outcome === 'invalid') readInvalid(at, scan.reason, scan.skipTo);
    else if (length > MAX_ENTRY_LENGTH) readInvalid(at, 'the record is larger than 1 MiB');
    else if (scan.outcome === 'whole') readWhole(at, scan);
    else if (isLast) readInvalid(at, CUT_SHORT);
    else return false;
    return true;
  }

  function readLineEnd(end: number): void {
    // Whether a bracket opens an array of records shows on a later line.
    if (end - start < GLANCE_LENGTH && ARRAY_OPENING.test(buffer.slice(start, end))) cursor = end;
    else giveText(end);
    if (wreck === 'line') wreck = undefined;
  }

  function split(text: string, isLast: boolean): Entry[] {
    buffer = buffer.slice(start) + text;
    cursor -= start;
    start = 0;
    entries = [];
    for (;;) {
      landmark.lastIndex = cursor;
      cursor = landmark.exec(buffer)?.index ?? buffer.length;
      if (buffer[cursor] === '\n') readLineEnd(cursor + 1);
      else if (cursor === buffer.length || !readObject(cursor, isLast)) break;
    }
    const isDue =
      isLast || cursor - start > MAX_ENTRY_LENGTH || (isLive && !isInArray && !standsAlone(cursor));
    if (isDue && cursor > start) giveText(cursor);
    if (isLast && isInArray && !toldLine) {
      entries.push({
        kind: 'broken',
        line: recordLine,
        text: '',
        reason: 'the array is cut short after this record',
      });
    }
    return entries;
  }

  return { push: (text) => split(text, false), end: () => split('', true) };
}

function repeatedIn(keys: string[]): string | undefined {
  const seen = new Set<string>();
  return keys.find((key) => seen.size === seen.add(key).size);
}

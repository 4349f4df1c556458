// Splits text into records and what lies between them. Lines, arrays, indented objects and RFC 7464 differ
// only in what lies between, so one pass reads them all, even mixed in one file. This file moves through the
// text, and split-state.ts decides what each piece is.
import type { Fields } from '../../shared/record/record.js';
import type { Entry } from './entry.js';
import { CUT_SHORT, scanObject, type Scan } from './scan-object.js';
import {
  afterLineEnd,
  afterOtherObject,
  afterQuotedRecords,
  AT_START,
  atBrokenRecord,
  atRecord,
  isBrokenRecord,
  judgeEnd,
  judgeText,
  judgeTextBeforeRecord,
  LOOKAHEAD_LENGTH,
  opensArray,
  standsAloneAfter,
} from './split-state.js';
import { TextBuffer } from './text-buffer.js';
import { faultOfOtherObject, isMeantAsRecord, textsQuotedIn, textsWrappedIn } from './wrappers.js';

/** Takes a file's text in pieces, and gives the entries that each piece completes. */
export interface Splitter {
  push(text: string): Entry[];
  end(): Entry[];
}

/** No more than about this much of a file is held at once. */
export const MAX_ENTRY_LENGTH = 1024 * 1024;
/** A platform's export of a journal of a container's output has three. */
const MOST_WRAPPERS = 5;

/** A live splitter gives out other text as it comes, such as a prompt, and does not wait for its line to end. */
export function createSplitter(isLive = false, wrappers = 0): Splitter {
  const buffer = new TextBuffer();
  const entries: Entry[] = [];
  let state = AT_START;

  /** What a wrapper holds is split as a file of its own would be, so a torn record in it is reported too. */
  function giveWrapped(texts: string[], prefix = ''): void {
    for (const text of texts) {
      const inner = createSplitter(false, wrappers + 1);
      for (const entry of [...inner.push(text.endsWith('\n') ? text : `${text}\n`), ...inner.end()]) {
        if (entry.kind === 'record')
          entries.push({ ...entry, line: buffer.line, prefix: prefix + entry.prefix });
        else if (entry.reason) entries.push({ ...entry, line: buffer.line });
      }
    }
  }

  /** Returns false if the text has no record in quotes. */
  function giveQuoted(end: number): boolean {
    const isUnwrappable = wrappers < MOST_WRAPPERS && !state.fault && state.skipping === 'nothing';
    const texts = isUnwrappable ? textsQuotedIn(buffer.peek(end)) : [];
    if (!texts.length) return false;
    giveWrapped(texts);
    state = afterQuotedRecords(state, buffer.take(end));
    return true;
  }

  function giveText(end: number): void {
    if (giveQuoted(end)) return;
    const { line } = buffer;
    const { next, entry } = judgeText(state, buffer.take(end), line);
    state = next;
    if (entry) entries.push(entry);
  }

  /** Deals with the text before a record, and returns it if it is the record's prefix. */
  function takePrefix(end: number): string {
    const { next, role } = judgeTextBeforeRecord(state, buffer.peek(end), buffer.line);
    state = next;
    if (role === 'prefix') return buffer.take(end);
    if (role === 'entry') giveText(end);
    else buffer.take(end);
    return '';
  }

  function readValidJson(at: number, { end, keys }: Scan & { outcome: 'whole' }): void {
    const text = buffer.text.slice(at, end);
    const value = JSON.parse(text) as Fields;
    const isRecord = isMeantAsRecord(value);
    const wrapped = isRecord || wrappers >= MOST_WRAPPERS ? [] : textsWrappedIn(text);
    if (!isRecord && !wrapped.length) {
      state = afterOtherObject(state, buffer.peek(at), faultOfOtherObject(value));
      buffer.cursor = end;
      return;
    }
    const prefix = takePrefix(at);
    state = atRecord(state, text, isRecord ? keys : []);
    if (state.fault) giveText(end);
    else if (isRecord) entries.push({ kind: 'record', line: buffer.line, prefix, text, value });
    else giveWrapped(wrapped, prefix);
    buffer.take(end);
    state = { ...state, recordLine: buffer.line };
  }

  function readInvalidJson(at: number, reason: string, skipTo = at + 1): void {
    const before = buffer.peek(at);
    const opening = buffer.text.slice(at, at + LOOKAHEAD_LENGTH);
    if (isBrokenRecord(state, before, opening)) {
      if (state.fault) giveText(at);
      else if (opensArray(before)) takePrefix(at);
      state = atBrokenRecord(state, opening, reason);
    }
    buffer.cursor = skipTo;
  }

  /** Returns false if it takes more text to tell what starts here. */
  function readObject(at: number, isLast: boolean): boolean {
    const scan = scanObject(buffer.text, at);
    const length = (scan.outcome === 'whole' ? scan.end : buffer.text.length) - at;
    if (scan.outcome === 'invalid') readInvalidJson(at, scan.reason, scan.skipTo);
    else if (length > MAX_ENTRY_LENGTH) readInvalidJson(at, 'the record is larger than 1 MiB');
    else if (scan.outcome === 'whole') readValidJson(at, scan);
    else if (isLast) readInvalidJson(at, CUT_SHORT);
    else return false;
    return true;
  }

  function readLineEnd(end: number): void {
    const text = buffer.peek(end);
    // Only a later line shows whether a bracket opens an array of records, so the bracket is kept until then.
    if (text.length < LOOKAHEAD_LENGTH && opensArray(text)) buffer.cursor = end;
    else giveText(end);
    state = afterLineEnd(state);
  }

  /** Whether the text of an unfinished line must be given out without waiting for the rest. */
  const cannotWait = (text: string): boolean =>
    text.length > MAX_ENTRY_LENGTH || (isLive && state.layout === 'lines' && !standsAloneAfter(text));

  function split(text: string, isLast: boolean): Entry[] {
    buffer.append(text);
    for (let found = buffer.seek(); found; found = buffer.seek()) {
      if (found === '\n') readLineEnd(buffer.cursor + 1);
      else if (!readObject(buffer.cursor, isLast)) break;
    }
    const unfinishedLine = buffer.peek(buffer.cursor);
    if (unfinishedLine && (isLast || cannotWait(unfinishedLine))) giveText(buffer.cursor);
    if (isLast) entries.push(...judgeEnd(state));
    return entries.splice(0);
  }

  return { push: (text) => split(text, false), end: () => split('', true) };
}

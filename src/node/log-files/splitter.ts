// Splits text into records and what lies between them. Lines, arrays, indented objects and RFC 7464 differ
// only in what lies between, so one pass reads them all, even mixed in one file. This file moves through the
// text, and split-state.ts decides what each piece is.
import type { Fields } from '../../shared/record/record.js';
import { MAX_ENTRY_LENGTH, TOO_LARGE, type Entry } from './entry.js';
import { OUTSIDE, stepInWrapper } from './large-wrapper.js';
import { CUT_SHORT, scanObject, type Scan } from './scan-object.js';
import {
  afterBrokenWrapper,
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
  mayWrapRecords,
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

/** Wrappers nest: a platform's export of a journal of a container's output is three deep. */
const MOST_WRAPPERS = 5;

/** A live splitter gives out other text as it comes, such as a prompt, and does not wait for its line to end. */
export function createSplitter(isLive = false, wrappers = 0): Splitter {
  const buffer = new TextBuffer();
  const entries: Entry[] = [];
  let state = AT_START;
  let walk = OUTSIDE;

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

  function readLargeObject(at: number): void {
    const opening = buffer.text.slice(at, at + LOOKAHEAD_LENGTH);
    if (!mayWrapRecords(state, buffer.peek(at), opening)) return readInvalidJson(at, TOO_LARGE);
    takePrefix(at);
    walk = { ...OUTSIDE, depth: 1 };
    buffer.cursor = at + 1;
  }

  /** Returns false if it takes more text to go on. After a fault, the rest is read as any broken JSON is. */
  function readInLargeWrapper(isLast: boolean): boolean {
    const { text, cursor } = buffer;
    const step = stepInWrapper(text, cursor, walk);
    if (step.outcome === 'whole') {
      walk = step.next;
      giveWrapped(step.texts);
      const { line } = buffer;
      const passed = buffer.take(step.end);
      // Until a record turns up, this may be another program's output, which `pretty` must pass on.
      if (walk.depth && !walk.hasRecords) entries.push({ kind: 'other', line, text: passed });
      state = { ...state, recordLine: buffer.line };
      return true;
    }
    if (step.outcome === 'unfinished' && !isLast) return false;
    const reason = step.outcome === 'invalid' ? step.reason : 'the export is cut short';
    entries.push({
      kind: 'broken',
      line: buffer.line,
      text: buffer.take(Math.min(cursor + 1, text.length)),
      reason,
    });
    state = afterBrokenWrapper(state, buffer.line);
    walk = OUTSIDE;
    return true;
  }

  /** Returns false if it takes more text to tell what starts here. */
  function readObject(at: number, isLast: boolean): boolean {
    const scan = scanObject(buffer.text, at);
    const length = (scan.outcome === 'whole' ? scan.end : buffer.text.length) - at;
    if (scan.outcome === 'invalid') readInvalidJson(at, scan.reason, scan.skipTo);
    else if (length > MAX_ENTRY_LENGTH) readLargeObject(at);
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

  /** Returns false once it takes more text to go on. */
  function readNext(isLast: boolean): boolean {
    if (walk.depth) return readInLargeWrapper(isLast);
    const found = buffer.seek();
    if (found !== '\n') return found !== undefined && readObject(buffer.cursor, isLast);
    readLineEnd(buffer.cursor + 1);
    return true;
  }

  function split(text: string, isLast: boolean): Entry[] {
    buffer.append(text);
    while (readNext(isLast));
    const unfinishedLine = buffer.peek(buffer.cursor);
    if (unfinishedLine && (isLast || cannotWait(unfinishedLine))) giveText(buffer.cursor);
    if (isLast) entries.push(...judgeEnd(state));
    return entries.splice(0);
  }

  return { push: (text) => split(text, false), end: () => split('', true) };
}

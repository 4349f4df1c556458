/* eslint-disable no-control-regex -- RFC 7464 frames with U+001E, and a crash can leave zero bytes */
// What the splitter knows about its place in a file, and the pure functions that decide what a text is.
import type { TextEntry } from './entry.js';
import { hasUndecodable } from './text.js';

export interface SplitState {
  /** Between the items of an array, commas and brackets are expected, and any other text is a fault. */
  readonly layout: 'lines' | 'array';
  /** The invalid JSON that is being passed over, if any. The objects nested in it are not faults of their own. */
  readonly skipping: 'nothing' | 'broken-line' | 'broken-indented-object';
  /** What is wrong with the text that has not been given out yet. */
  readonly fault?: string;
  /** The line of the latest complaint, so that no line gets two. It is 0 once a record has followed. */
  readonly reportedLine: number;
  /** The line on which the latest record ended. */
  readonly recordLine: number;
}

export const AT_START: SplitState = { layout: 'lines', skipping: 'nothing', reportedLine: 0, recordLine: 0 };

/** Enough to tell how something begins. Reading no further keeps the time linear. */
export const LOOKAHEAD_LENGTH = 100;

const NOT_UTF8 = 'not UTF-8; name the encoding, as in --encoding windows-1252';

const FRAMING = /^[\s\0\x1a\x1e]*$/;
const FRAMING_OR_ARRAY_START = /^[\s\x1e,[]*$/;
const EMPTY_ARRAY = /^\s*\[\s*]\s*$/;
const ARRAY_OPENING = /^[\s\x1e]*\[\s*$/;
const ARRAY_CLOSING = /]\s*$/;
const ARRAY_PUNCTUATION = /^[\s\x1a,[\]]*$/;
/** An array whose first items are not records. They must not pass for a prefix such as `[pod/web] `. */
const ARRAY_WITH_OTHER_ITEMS = /^\s*\[.*,\s*$/s;
/** Indentation may have been stripped, and then a line starts with a key or a closing bracket. */
const INSIDE_INDENTED_OBJECT = /^[\s"}\]]/;
const STARTS_AS_RECORD = /^\{\s*\\?["']?emLog\b/;
const STARTS_AS_JSON = /^\{\s*"/;
const STARTS_INDENTED = /^\{(?:\s*\n|.*,\r?\n\s*")/;
const STARTS_QUOTED = /^\{\s*(?:\\"|"")/;
/** A record that lost its beginning, or was quoted as a string. */
const PIECE_OF_RECORD = /"(emLog|correlationId)\\?"+:|"\}+\s*$/;

export const opensArray = (text: string): boolean => ARRAY_OPENING.test(text);

/** Whether an object that follows this text stands by itself. JSON in the middle of a banner is part of it. */
export const standsAloneAfter = (before: string): boolean =>
  before.length < LOOKAHEAD_LENGTH && FRAMING_OR_ARRAY_START.test(before);

/** Decides about text that is not a record. The punctuation of an array makes no entry. */
export function judgeText(
  state: SplitState,
  text: string,
  line: number,
): { next: SplitState; entry?: TextEntry } {
  const isInArray = state.layout === 'array';
  const isNested = state.skipping === 'broken-indented-object' && /^[ \t]/.test(text);
  if ((isInArray || line === state.recordLine) && !isNested && ARRAY_PUNCTUATION.test(text))
    return { next: text.includes(']') ? { ...state, layout: 'lines' } : state };

  const skipping = endsBrokenObject(state, text) ? 'nothing' : state.skipping;
  const isSkipped = skipping !== 'nothing';
  const needsNoReport =
    isSkipped || line === state.reportedLine || FRAMING.test(text) || EMPTY_ARRAY.test(text);
  const isPartOfRecord = !needsNoReport && (isInArray || PIECE_OF_RECORD.test(text));
  const fault = state.fault ?? (isPartOfRecord ? 'not a whole record' : undefined);
  const reason = fault ?? (needsNoReport ? undefined : 'not a record');
  return {
    entry: { kind: fault || isSkipped ? 'broken' : 'other', line, text, reason },
    next: {
      layout: !isSkipped && ARRAY_CLOSING.test(text) ? 'lines' : state.layout,
      skipping,
      reportedLine: reason ? line : state.reportedLine,
      recordLine: state.recordLine,
    },
  };
}

const endsBrokenObject = ({ skipping, fault }: SplitState, text: string): boolean =>
  skipping === 'broken-indented-object' && !fault && !INSIDE_INDENTED_OBJECT.test(text);

/** Decides whether the text before a record is mere framing, the record's prefix, or an entry of its own. */
export function judgeTextBeforeRecord(
  state: SplitState,
  text: string,
  line: number,
): { next: SplitState; role: 'framing' | 'prefix' | 'entry' } {
  const startsArray = opensArray(text) || ARRAY_WITH_OTHER_ITEMS.test(text);
  const next: SplitState = startsArray ? { ...state, layout: 'array' } : state;
  if (FRAMING.test(text)) return { next, role: 'framing' };
  const isLeftOverJson =
    next.fault || next.skipping !== 'nothing' || next.layout === 'array' || PIECE_OF_RECORD.test(text);
  const isPrefix = !isLeftOverJson && line !== state.recordLine && !text.includes('\n');
  return { next, role: isPrefix ? 'prefix' : 'entry' };
}

/** The state on meeting a record that is valid JSON. `keys` are those of its top level. */
export function atRecord(state: SplitState, text: string, keys: string[]): SplitState {
  const fault = faultOfRecord(text, keys) ?? state.fault;
  return { ...state, skipping: 'nothing', reportedLine: 0, fault };
}

function faultOfRecord(text: string, keys: string[]): string | undefined {
  if (hasUndecodable(text)) return NOT_UTF8;
  const seen = new Set<string>();
  for (const key of keys) {
    if (seen.has(key)) return `the key ${key} is written twice`;
    seen.add(key);
  }
  return undefined;
}

/** The state after valid JSON that holds no record. */
export function afterOtherObject(state: SplitState, before: string, fault: string): SplitState {
  if (state.fault || state.skipping !== 'nothing' || !standsAloneAfter(before)) return state;
  return { ...state, fault };
}

/** Whether invalid JSON that starts with `opening` was meant as a record, and is not just a brace in some text. */
export const isBrokenRecord = ({ skipping }: SplitState, before: string, opening: string): boolean =>
  !(before.endsWith('"') && STARTS_QUOTED.test(opening)) &&
  (STARTS_AS_RECORD.test(opening) ||
    (skipping === 'nothing' && STARTS_AS_JSON.test(opening) && standsAloneAfter(before)));

/** Whether an object that is too large to hold, and starts with `opening`, may be the wrapper of many records. */
export const mayWrapRecords = ({ skipping, fault }: SplitState, before: string, opening: string): boolean =>
  skipping === 'nothing' && !fault && standsAloneAfter(before) && !STARTS_AS_RECORD.test(opening);

/** The state after a line that had records in quotes. It may have been the last of an array. */
export const afterQuotedRecords = (state: SplitState, text: string): SplitState =>
  ARRAY_CLOSING.test(text) ? { ...state, layout: 'lines' } : state;

export const atBrokenRecord = (state: SplitState, opening: string, reason: string): SplitState => ({
  ...state,
  // In Shift JIS and the like, half of a character may pass for a backslash, so the encoding is the real fault.
  fault: hasUndecodable(reason) ? NOT_UTF8 : reason,
  skipping: STARTS_INDENTED.test(opening) ? 'broken-indented-object' : 'broken-line',
});

/** The state after the one complaint about a large wrapper. What is left of it may be on many lines. */
export const afterBrokenWrapper = (state: SplitState, line: number): SplitState => ({
  ...state,
  skipping: 'broken-indented-object',
  reportedLine: line,
});

export const afterLineEnd = (state: SplitState): SplitState =>
  state.skipping === 'broken-line' ? { ...state, skipping: 'nothing' } : state;

/** The complaint about a file that ends inside an array, unless its last item has had one. */
export function judgeEnd({ layout, reportedLine, recordLine }: SplitState): TextEntry[] {
  if (layout !== 'array' || reportedLine) return [];
  return [{ kind: 'broken', line: recordLine, text: '', reason: 'the array is cut short after this record' }];
}

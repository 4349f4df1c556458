// Turns a filter into steps, each of which reads a few parts of some blocks and rules out some of their rows.
import type { Term, TextTerm } from '../../../../../shared/wire/query.js';
import { nameOf, pathMatcher, WORDLESS_PATHS } from '../../../search/fields.js';
import { testOf, type FieldTest } from '../../../search/match.js';
import { foldCase, wordsOf } from '../../../search/words.js';
import type { Filter } from '../../records.js';
import { SEVERITIES_PART, severitiesIn, TIMES_PART, timesIn } from './block.js';
import { atMost, exactly, UNDECIDED, type Candidate, type Verdict } from './candidate.js';
import { columnPart, rowsThatPass } from './columns.js';
import { hashOf, leftOutKey, rowsOfKey, shardPart } from './keys.js';
import { ALL_ROWS, NO_ROWS, rowSetOf, type RowSet } from './rows.js';

export type Load = (candidates: Candidate[], ...parts: string[]) => Promise<void>;

export interface Sieve {
  /** Loads the parts that `judge` reads. */
  prepare(candidates: Candidate[], load: Load): Promise<void>;
  judge(candidate: Candidate): Verdict;
}

/** The filters that are judged from columns. */
export const COLUMN_FILTERS = ['code', 'appName', 'appVersion', 'instanceId'] as const;
/** The longest words of a phrase rule out the most. */
const MOST_WORDS = 6;

function keyLookUp(key: string): { part: string; rowsIn(candidate: Candidate): RowSet } {
  const hash = hashOf(key);
  const part = shardPart(hash.shard);
  return { part, rowsIn: (candidate) => rowsOfKey(candidate.part(part), hash) };
}

function keySieve(key: string): Sieve {
  const { part, rowsIn } = keyLookUp(key);
  return {
    prepare: (candidates, load) => load(candidates, part),
    judge: (candidate) => exactly(rowsIn(candidate)),
  };
}

/** A block has a field's column, or else it knows which rows have a field of that name. */
export function columnLookUp(field: string): Pick<Sieve, 'prepare'> & {
  columnIn(candidate: Candidate): Uint8Array | undefined;
  leftOutRowsIn(candidate: Candidate): RowSet;
} {
  const part = columnPart(nameOf(field));
  const leftOut = keyLookUp(leftOutKey(nameOf(field)));
  return {
    async prepare(candidates, load) {
      await load(candidates, part);
      const lacking = candidates.filter((candidate) => !candidate.part(part));
      await load(lacking, leftOut.part);
    },
    columnIn: (candidate) => candidate.part(part),
    leftOutRowsIn: leftOut.rowsIn,
  };
}

function columnSieve(field: string, test: FieldTest): Sieve {
  const { prepare, columnIn, leftOutRowsIn } = columnLookUp(field);
  return {
    prepare,
    judge(candidate) {
      const column = columnIn(candidate);
      return column ? exactly(rowsThatPass(column, test)) : atMost(leftOutRowsIn(candidate));
    },
  };
}

/** The words that a text must have if it holds the phrase. The last word of a prefix may be unfinished. */
function wholeWords(phrase: string, isPrefix: boolean): string[] {
  const words = wordsOf(phrase);
  if (isPrefix && phrase.endsWith(words.at(-1) ?? '')) words.pop();
  return [...new Set(words)].sort((a, b) => b.length - a.length).slice(0, MOST_WORDS);
}

/**
 * A word or a whole value is a key. Within a longer value, the keys tell a phrase's words but not their order.
 * A phrase that is common is mostly in messages, so their column spares reading those records.
 */
function phraseSieve(term: Term & TextTerm): Sieve {
  const phrase = foldCase(term.text);
  if (!term.isPrefix && wordsOf(phrase)[0] === phrase) return keySieve(phrase);
  const words = wholeWords(phrase, term.isPrefix).map(keyLookUp);
  const whole = keyLookUp(phrase);
  const messages = columnPart('message');
  const test = testOf(term);
  return {
    prepare: (candidates, load) => load(candidates, messages, whole.part, ...words.map(({ part }) => part)),
    judge(candidate) {
      const column = candidate.part(messages);
      return {
        sure: whole.rowsIn(candidate).or(column ? rowsThatPass(column, test) : NO_ROWS),
        possible: words.reduce((rows, word) => rows.and(word.rowsIn(candidate)), ALL_ROWS),
      };
    },
  };
}

const not = ({ prepare, judge }: Sieve): Sieve => ({
  prepare,
  judge(candidate) {
    const { sure, possible } = judge(candidate);
    return { sure: ALL_ROWS.without(possible), possible: ALL_ROWS.without(sure) };
  },
});

function termSieve(term: Term): Sieve {
  const isPhrase = term.kind === 'text' && term.field === undefined;
  const sieve = isPhrase ? phraseSieve(term) : columnSieve(term.field!, testOf(term));
  return term.isExcluded ? not(sieve) : sieve;
}

/** Keys that a record has if it meets the term. They rule out most blocks before anything larger is read. */
function requiredKeys(term: Term): string[] {
  if (term.isExcluded || term.kind !== 'text') return [];
  const words = wholeWords(foldCase(term.text), term.isPrefix);
  if (term.field === undefined) return words.slice(0, 1);
  if (WORDLESS_PATHS.some(pathMatcher(term.field))) return [];
  return term.isPrefix ? words : [foldCase(term.text)];
}

/** It also rules out the rows that hold no record. */
const severitySieve = (wanted: Filter['severity']): Sieve => ({
  prepare: (candidates, load) => load(candidates, SEVERITIES_PART),
  judge: (candidate) =>
    exactly(
      severitiesIn(candidate.part(SEVERITIES_PART)!)
        .filter(([severity]) => !wanted || wanted.includes(severity))
        .reduce((all, [, rows]) => all.or(rows), NO_ROWS),
    ),
});

function timeSieve({ from = -Infinity, to = Infinity }: Filter): Sieve {
  const isInRange = (time: number): boolean => time >= from && time < to;
  const straddles = ({ block }: Candidate): boolean => !isInRange(block.earliest) || !isInRange(block.latest);
  return {
    prepare: (candidates, load) => load(candidates.filter(straddles), TIMES_PART),
    judge(candidate) {
      if (!straddles(candidate)) return exactly(ALL_ROWS);
      const timeOf = timesIn(candidate.part(TIMES_PART)!);
      return exactly(rowSetOf([candidate.possible.toArray().filter((row) => isInRange(timeOf(row)))]));
    },
  };
}

/** Only a record's line can tell whether it holds a text. */
const TEXT_SIEVE: Sieve = { prepare: async () => {}, judge: () => UNDECIDED };

/** For all of the filter but the fields that have an SQL index. The cheap and narrow sieves come first. */
export function sievesOf(filter: Filter): Sieve[] {
  const { q = [], logger, text } = filter;
  const exact = COLUMN_FILTERS.flatMap((field) =>
    filter[field] === undefined ? [] : { field, wanted: filter[field] },
  );
  const envelopeSieve = (field: string, value: FieldTest['value']): Sieve =>
    columnSieve(field, { path: (path) => path === `.${field}`, value });
  const keys = [...exact.map(({ wanted }) => foldCase(wanted)), ...q.flatMap(requiredKeys)];
  return [
    ...keys.map(keySieve),
    // A row that has a key holds a record.
    ...(filter.severity || !keys.length ? [severitySieve(filter.severity)] : []),
    timeSieve(filter),
    ...exact.map(({ field, wanted }) => envelopeSieve(field, (value) => value === wanted)),
    ...(logger ? [envelopeSieve('logger', (value) => `${value}.`.startsWith(`${logger}.`))] : []),
    ...q.map(termSieve),
    ...(text ? [TEXT_SIEVE] : []),
  ];
}

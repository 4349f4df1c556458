// Turns a filter into steps, each of which reads a few parts of a block and rules out some of its rows.
import type { Term, TextTerm } from '../../../../../shared/wire/query.js';
import { nameOf, pathMatcher, WORDLESS_PATHS } from '../../../search/fields.js';
import { testOf, type FieldTest } from '../../../search/match.js';
import { fold, wordsOf } from '../../../search/words.js';
import type { Filter } from '../../store.js';
import {
  columnPart,
  hashOf,
  nameKey,
  SEVERITIES_PART,
  SEVERITY_BYTES,
  shardPart,
  TIMES_PART,
  timesIn,
  visitColumn,
  visitRowsOfKey,
} from './block.js';
import { ALL_MAYBE, ALL_YES, allRows, MAYBE, NO, YES, type Candidate, type Verdicts } from './candidate.js';

export interface Sieve {
  parts: string[];
  judge(candidate: Candidate): Verdicts;
  /** What to say of a block without reading the parts, if that is known or is not worth the reading. */
  shortcut?(candidate: Candidate): Verdicts;
}

/** Reading this many lines costs less than decoding a large column. */
export const FEW_ROWS = 4;
/** The filters that are judged from columns. */
const COLUMN_FILTERS = ['code', 'appName', 'appVersion', 'instanceId'] as const;
/** The longest words of a phrase rule out the most. */
const MOST_WORDS = 6;

/** Gives the verdict to the rows that have the key. */
export function keySieve(key: string, verdict: number): Sieve {
  const hash = hashOf(key);
  const name = shardPart(hash.shard);
  return {
    parts: [name],
    judge(candidate) {
      const shard = candidate.part(name);
      let verdicts: Verdicts;
      if (shard)
        visitRowsOfKey(shard, hash, (row) => {
          verdicts ??= allRows(NO);
          verdicts[row] = verdict;
        });
      return verdicts;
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
 * A phrase that is common is mostly in messages, so their column spares reading those lines.
 */
function phraseSieve(term: Term & TextTerm): Sieve {
  const phrase = fold(term.text);
  const whole = keySieve(phrase, YES);
  if (!term.isPrefix && wordsOf(phrase)[0] === phrase) return whole;
  const words = wholeWords(phrase, term.isPrefix).map((word) => keySieve(word, MAYBE));
  const inMessage = columnSieve('message', testOf(term));
  return {
    parts: [whole, inMessage, ...words].flatMap(({ parts }) => parts),
    judge(candidate) {
      const verdicts = allRows(MAYBE);
      for (const word of words) {
        const rows = word.judge(candidate);
        if (!rows) return undefined;
        for (let row = 0; row < rows.length; row++) if (rows[row] === NO) verdicts[row] = NO;
      }
      for (const certain of [whole.judge(candidate), inMessage.judge(candidate)])
        for (let row = 0; certain && row < certain.length; row++)
          if (certain[row] === YES) verdicts[row] = YES;
      return verdicts;
    },
  };
}

/** Where the field's column was left out, the index still knows which rows have the field. */
function columnSieve(field: string, test: FieldTest): Sieve {
  const name = columnPart(nameOf(field));
  const presence = keySieve(nameKey(nameOf(field)), MAYBE);
  return {
    parts: [name, ...presence.parts],
    shortcut: ({ count }) => (count <= FEW_ROWS ? ALL_MAYBE : undefined),
    judge(candidate) {
      const column = candidate.part(name);
      if (!column) return presence.judge(candidate);
      const verdicts = allRows(NO);
      const accept = (row: number): void => {
        verdicts[row] = YES;
      };
      visitColumn(column, test.path, (value, visitRows) => {
        if (test.value(value)) visitRows(accept);
      });
      return verdicts;
    },
  };
}

const not = (sieve: Sieve): Sieve => ({
  ...sieve,
  judge: (candidate) => sieve.judge(candidate)?.map((verdict) => YES - verdict) ?? ALL_YES,
});

function termSieve(term: Term): Sieve {
  const isPhrase = term.kind === 'text' && term.field === undefined;
  const sieve = isPhrase ? phraseSieve(term) : columnSieve(term.field!, testOf(term));
  return term.isExcluded ? not(sieve) : sieve;
}

/** The keys that a record has if it meets a term on a field. They rule out most blocks before any column is read. */
function requiredKeys(term: Term): string[] {
  if (term.isExcluded || term.kind !== 'text' || term.field === undefined) return [];
  if (WORDLESS_PATHS.some(pathMatcher(term.field))) return [];
  return term.isPrefix ? wholeWords(fold(term.text), true) : [fold(term.text)];
}

/** It also rules out the rows that hold no record. */
function severitySieve(wanted: Filter['severity']): Sieve {
  const verdictOf = Uint8Array.from(SEVERITY_BYTES, (severity) =>
    severity && (wanted?.includes(severity) ?? true) ? YES : NO,
  );
  return {
    parts: [SEVERITIES_PART],
    judge(candidate) {
      const severities = candidate.part(SEVERITIES_PART) ?? [];
      const verdicts = allRows(NO);
      for (let row = 0; row < severities.length; row++) verdicts[row] = verdictOf[severities[row]!]!;
      return verdicts;
    },
  };
}

function timeSieve({ from = -Infinity, to = Infinity }: Filter): Sieve {
  return {
    parts: [TIMES_PART],
    shortcut: ({ block }) => (block.earliest >= from && block.latest < to ? ALL_YES : undefined),
    judge(candidate) {
      const times = timesIn(candidate.part(TIMES_PART));
      const verdicts = allRows(NO);
      for (let row = 0; row < times.length; row++)
        if (times[row]! >= from && times[row]! < to) verdicts[row] = YES;
      return verdicts;
    },
  };
}

/** For all of the filter but the fields that have an SQL index. The cheap and narrow sieves come first. */
export function sievesOf(filter: Filter): Sieve[] {
  const { q = [], logger, text } = filter;
  const exact = COLUMN_FILTERS.flatMap((field) =>
    filter[field] === undefined ? [] : { field, wanted: filter[field] },
  );
  const envelopeSieve = (field: string, value: FieldTest['value']): Sieve =>
    columnSieve(field, { path: (path) => path === `.${field}`, value });
  const keys = [...exact.map(({ wanted }) => fold(wanted)), ...q.flatMap(requiredKeys)];
  return [
    ...keys.map((key) => keySieve(key, YES)),
    ...q.filter(({ field }) => field === undefined).map(termSieve),
    severitySieve(filter.severity),
    timeSieve(filter),
    ...exact.map(({ field, wanted }) => envelopeSieve(field, (value) => value === wanted)),
    ...(logger ? [envelopeSieve('logger', (value) => `${value}.`.startsWith(`${logger}.`))] : []),
    ...q.filter(({ field }) => field !== undefined).map(termSieve),
    // Only the line can tell whether it holds a text.
    ...(text ? [{ parts: [], judge: () => ALL_MAYBE }] : []),
  ];
}

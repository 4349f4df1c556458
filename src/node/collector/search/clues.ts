// Neither database can evaluate a query, but each can look for clues: plain texts that a matching line must hold.
// A disguise is something that can hide a clue in a line, such as a JSON escape.
import type { Term } from '../../../shared/wire/query.js';
import { foldCase } from './words.js';

const MOST_CLUES = 4;
/** Letters that every database compares as `foldCase` does: ASCII, and those that have no case. */
const PLAIN_RUN = /[a-z\d]+|\p{Lo}+/gu;
/** The kelvin sign and a dotted I, whose lower case is an ASCII letter. */
const LOOK_ALIKES = { k: '\u212a', i: '\u0130' };

/** A line with one of these can hold a clue without showing it. */
export function disguisesOf(clues: string[]): string[] {
  const relevant = Object.entries(LOOK_ALIKES).filter(([letter]) => clues.join('').includes(letter));
  return ['\\u', ...relevant.map(([, lookAlike]) => lookAlike)];
}

/** Texts that a matching line holds, in either case, unless it has a disguise. A database can look for them. */
export function cluesOf(terms: Term[] = []): string[] {
  const texts = terms.flatMap((term) =>
    term.isExcluded ? [] : [term.kind === 'text' ? term.text : '', term.field?.split('.').at(-1) ?? ''],
  );
  const clues = new Set(texts.flatMap((text) => foldCase(text).match(PLAIN_RUN) ?? []));
  return [...clues].sort((a, b) => b.length - a.length).slice(0, MOST_CLUES);
}

// What counts as a word. The SQLite index holds words as they are cut here, so a change needs a new format version.

/** These scripts put no space between words, so each of their characters is a word. */
const UNSPACED = String.raw`[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]`;
const JOINING = String.raw`(?:(?!${UNSPACED})[\p{L}\p{N}\p{M}_])`;

const WORD = new RegExp(`${UNSPACED}|${JOINING}{1,1000}`, 'gu');
const STARTS_IN_WORD = new RegExp(`^${JOINING}`, 'u');
const ENDS_IN_WORD = new RegExp(`${JOINING}$`, 'u');
const NOT_ASCII = /[^\0-\x7f]/;

/** Lower case. A capital sigma has two small forms, chosen by what follows it, so the two are made one. */
export function foldCase(text: string): string {
  const lower = text.toLowerCase();
  return lower.includes('ς') ? lower.replaceAll('ς', 'σ') : lower;
}

export const wordsOf = (text: string): string[] =>
  text.match(NOT_ASCII.test(text) ? WORD : /\w{1,1000}/g) ?? [];

/** Whether a text holds the phrase, neither starting nor (unless it is a prefix) ending in the middle of a word. */
export function holdsPhrase(text: string, phrase: string, isPrefix: boolean): boolean {
  for (let start = text.indexOf(phrase); start >= 0; start = text.indexOf(phrase, start + 1))
    if (!isInsideWord(text, start) && (isPrefix || !isInsideWord(text, start + phrase.length))) return true;
  return false;
}

/** A character may take two code units. */
const isInsideWord = (text: string, position: number): boolean =>
  ENDS_IN_WORD.test(text.slice(Math.max(0, position - 2), position)) &&
  STARTS_IN_WORD.test(text.slice(position, position + 2));

// A record as a search sees it: a flat list of paths and texts.
import { ExactNumber, parseExact } from '../../../shared/formats/exact-json.js';
import { fold } from './words.js';

/**
 * A path has a dot before each key, as in `.context.element`, and an array's items share the array's path.
 * A number has the digits that it was sent with.
 */
export type Field = [path: string, value: string];

const DATA_PATH = /^\.[a-z\d]{6}\d{3}(?=\.)/;
const ERROR_PATH = /^\.exception(?=\.)/;

export function fieldsOf(line: string): Field[] {
  const fields: Field[] = [];
  // A list of work rather than recursion, since the limit on a record's depth can be lifted.
  const pending: [path: string, container: object][] = [['', parseExact(line) as object]];
  for (const [path, container] of pending) {
    const isArray = Array.isArray(container);
    for (const key of Object.keys(container)) {
      const value = (container as Record<string, unknown>)[key];
      const ownPath = isArray ? path : `${path}.${shortened(key, path)}`;
      if (typeof value === 'object' && value && !(value instanceof ExactNumber))
        pending.push([ownPath, value]);
      else fields.push([ownPath, String(value)]);
    }
  }
  return fields;
}

const LONGEST_PATH = 1000;

/** No query can name a longer path, and a huge key above many values would multiply a record's size. */
const shortened = (key: string, path: string): string => (path.length + key.length > LONGEST_PATH ? '' : key);

/** The last key of a path or of a field that a user named, in lower case. */
export const nameOf = (path: string): string => fold(path.slice(path.lastIndexOf('.') + 1));

/** Every record has these, so their digits would only add noise to a search for a word. */
export const hasWords = (path: string): boolean => path !== '.time' && path !== '.emLog';

/**
 * Tells the paths that a user means by a field: those that end with it, or with a leading dot, that very path.
 * `data` also stands for the record's code, and `error` for `exception`.
 */
export function pathMatcher(field: string): (path: string) => boolean {
  const wanted = fold(field);
  const fits = (path: string): boolean => (wanted[0] === '.' ? path === wanted : path.endsWith(`.${wanted}`));
  const hasAlias = /^\.?(data|error)\./.test(wanted);
  return (path) => {
    const folded = fold(path);
    return (
      fits(folded) || (hasAlias && fits(folded.replace(DATA_PATH, '.data').replace(ERROR_PATH, '.error')))
    );
  };
}

// A record as a search sees it: a flat list of paths and texts.
import { ExactNumber, parseExact } from '../../../shared/formats/exact-json.js';
import { foldCase } from './words.js';

/**
 * A path has a dot before each key, as in `.context.element`, and an array's items share the array's path.
 * A number has the digits that it was sent with.
 */
export type Field = [path: string, value: string];

const DATA_PATH = /^\.[a-z\d]{6}\d{3}(?=\.)/;
const ERROR_PATH = /^\.exception(?=\.)/;

const LONGEST_PATH = 1000;

/** No query can name a longer path, and a huge key above many values would multiply a record's size. */
export const pathBelow = (path: string, key: string): string =>
  `${path}.${path.length + key.length > LONGEST_PATH ? '' : key}`;

function parse(line: string): object {
  try {
    return parseExact(line) as object;
  } catch {
    // Keeping every digit takes recursion, which a very deep record can exhaust.
    return JSON.parse(line) as object;
  }
}

/** Visits each value of a record with its place, which `below` derives from the place of its parent. */
export function walkFields<Place>(
  line: string,
  root: Place,
  below: (place: Place, key: string) => Place,
  visit: (place: Place, value: string) => void,
): void {
  // A list of work rather than recursion, since the limit on a record's depth can be lifted.
  const pending: [Place, object][] = [[root, parse(line)]];
  for (const [place, container] of pending) {
    const isArray = Array.isArray(container);
    for (const key of Object.keys(container)) {
      const value = (container as Record<string, unknown>)[key];
      const own = isArray ? place : below(place, key);
      if (typeof value === 'string') visit(own, value);
      else if (typeof value === 'object' && value && !(value instanceof ExactNumber))
        pending.push([own, value]);
      else visit(own, String(value));
    }
  }
}

export function fieldsOf(line: string): Field[] {
  const fields: Field[] = [];
  walkFields(line, '', pathBelow, (path, value) => fields.push([path, value]));
  return fields;
}

/** The last key of a path or of a field that a user named, in lower case. */
export const nameOf = (path: string): string => foldCase(path.slice(path.lastIndexOf('.') + 1));

/** Every record has these, so their digits would only add noise to a search for a word. */
export const WORDLESS_PATHS = ['.time', '.emLog'];

export const hasWords = (path: string): boolean => !WORDLESS_PATHS.includes(path);

/**
 * Tells the paths that a user means by a field: those that end with it, or with a leading dot, that very path.
 * `data` also stands for the record's code, and `error` for `exception`.
 */
export function pathMatcher(field: string): (path: string) => boolean {
  const wanted = foldCase(field);
  const ending = `.${wanted}`;
  const fits = (path: string): boolean => (wanted[0] === '.' ? path === wanted : path.endsWith(ending));
  const hasAlias = /^\.?(data|error)\./.test(wanted);
  return (path) => {
    const folded = foldCase(path);
    return (
      fits(folded) || (hasAlias && fits(folded.replace(DATA_PATH, '.data').replace(ERROR_PATH, '.error')))
    );
  };
}

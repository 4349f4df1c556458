// Values are encoded into the SQL, because older servers have no query parameters.
import { cluesOf, disguisesOf } from '../../search/clues.js';
import { EXACT_FIELDS, type RecordKey, type Search } from '../records.js';

/** Nothing of the text reaches the parser but hex digits. The server folds the call into a constant. */
export const literal = (text: string): string => `unhex('${Buffer.from(text).toString('hex')}')`;

export const allOf = (...conditions: (string | false | undefined)[]): string =>
  conditions.filter(Boolean).join(' AND ') || '1';

export const equalTo = (values: Record<string, string | undefined>): string =>
  allOf(...Object.entries(values).map(([name, text]) => text !== undefined && `${name} = ${literal(text)}`));

/** The condition for a filter. It does not decide `q`: it only leaves out records that cannot match it. */
export function matching(filter: Search): string {
  const { from, to, severity, logger, text, q, ids, fingerprints, isGrouped } = filter;
  return allOf(
    equalTo(Object.fromEntries(EXACT_FIELDS.map((field) => [field, filter[field]]))),
    from !== undefined && `time >= ${Number(from)}`,
    to !== undefined && `time < ${Number(to)}`,
    severity && `severity IN (${severity.map(word)})`,
    logger && `position(concat(logger, '.'), ${literal(`${logger}.`)}) = 1`,
    text && `positionCaseInsensitiveUTF8(line, ${literal(text)}) > 0`,
    ids && `id IN (${['', ...ids].map(word)})`,
    fingerprints && `fingerprint IN (${fingerprints.map(word)})`,
    isGrouped && "fingerprint != ''",
    holdsClues(cluesOf(q)),
  );
}

function holdsClues(clues: string[]): string | undefined {
  if (!clues.length) return undefined;
  const holdsAll = allOf(...clues.map((clue) => `positionCaseInsensitive(line, ${literal(clue)}) > 0`));
  return `(${[holdsAll, ...disguisesOf(clues).map((text) => `position(line, ${literal(text)}) > 0`)].join(' OR ')})`;
}

/** In two lists and not one of pairs, since every version can search its primary index for those. */
export const amongKeys = (keys: RecordKey[]): string =>
  `time IN (${[...new Set(keys.map(({ time }) => Number(time)))]}) AND id IN (${keys.map(({ id }) => word(id))})`;

/** An id or a severity. A long list of plain strings parses far faster than one of calls. */
export const word = (text: string): string => (/^\w*$/.test(text) ? `'${text}'` : literal(text));

const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r', '\0': '\\0' };

export type Cell = string | number | null;

function escapeCell(cell: Cell): string | number {
  if (typeof cell !== 'string') return cell ?? '\\N';
  return cell.replace(/[\\\t\n\r\0]/g, (character) => ESCAPES[character]!);
}

/** Encoding turns a lone surrogate into U+FFFD. As an escape in JSON, one would fail the whole insert. */
export const tabSeparated = (rows: Cell[][]): Buffer =>
  Buffer.from(rows.map((cells) => `${cells.map(escapeCell).join('\t')}\n`).join(''));

import { cluesOf, disguisesOf } from '../../search/clues.js';
import { EXACT_FIELDS, type Page, type RecordKey, type Search } from '../records.js';
import type { Value } from './connection.js';

/** SQL with placeholders, and their values. A user's text is only ever among the values. */
export type Condition = [sql: string, ...values: Value[]];

/** Those that match the fewest records come first. */
const INDEXED_FIELDS = ['id', 'correlationId', 'sessionId', 'userId', 'fingerprint'] as const;

/**
 * The SQL and the values for a `WHERE` that holds the filter, and any further conditions. It does not decide `q`:
 * it only leaves out records that cannot match it.
 */
export function where(filter: Search, ...further: Condition[]): [sql: string, values: Value[]] {
  const { from, to, severity, logger, text, q, ids, fingerprints, isGrouped } = filter;
  const conditions = [...further];
  // Left to itself, SQLite may go through all of a user's records for one request. A plus rules out an index.
  const narrowest = INDEXED_FIELDS.find((field) => filter[field] !== undefined);
  for (const field of EXACT_FIELDS) {
    const value = filter[field];
    if (value !== undefined) conditions.push([`${field === narrowest ? '' : '+'}${field} = ?`, value]);
  }
  if (from !== undefined) conditions.push(['time >= ?', from]);
  if (to !== undefined) conditions.push(['time < ?', to]);
  if (severity) conditions.push([`severity IN (${severity.map(() => '?')})`, ...severity]);
  if (logger) conditions.push(["instr(logger || '.', ?) = 1", `${logger}.`]);
  if (ids) conditions.push(among('id', ids));
  if (fingerprints) conditions.push(among(narrowest ? '+fingerprint' : 'fingerprint', fingerprints));
  if (isGrouped) conditions.push(['fingerprint IS NOT NULL']);
  if (text) conditions.push(contains(text));
  const clues = cluesOf(q);
  if (clues.length) conditions.push(holdsClues(clues));
  return [
    conditions.map(([sql]) => sql).join(' AND ') || 'true',
    conditions.flatMap(([, ...values]) => values),
  ];
}

/** As `where`, for the records that follow a page. */
export function whereAfter(
  filter: Search,
  { time, id }: RecordKey,
  order: Page['order'],
  ...further: Condition[]
): [sql: string, values: Value[]] {
  // Given two bounds on one side, SQLite may start every page from the looser.
  return where(
    startingAt(filter, time, order),
    [`(time, id) ${order === 'asc' ? '>' : '<'} (?, ?)`, time, id],
    ...further,
  );
}

/** The filter, without what comes before this time in the order. */
export function startingAt(filter: Search, time: number, order: Page['order']): Search {
  const { from = time, to = Infinity } = filter;
  return order === 'asc'
    ? { ...filter, from: Math.max(from, time) }
    : { ...filter, to: Math.min(to, time + 1) };
}

/** The list goes as one JSON value, so it may be of any length. */
export const among = (column: string, list: (string | number)[]): [sql: string, json: string] => [
  `${column} IN (SELECT value FROM json_each(?))`,
  JSON.stringify(list),
];

/** No clue or disguise has a sign that is special to LIKE. */
function holdsClues(clues: string[]): Condition {
  const disguises = disguisesOf(clues);
  const holdsAll = clues.map(() => 'line LIKE ?').join(' AND ');
  const isDisguised = disguises.map(() => 'line LIKE ?').join(' OR ');
  return [`(${holdsAll} OR ${isDisguised})`, ...[...clues, ...disguises].map((text) => `%${text}%`)];
}

/** LIKE ignores the case of ASCII letters only. For others, the slower GLOB is given both cases of each. */
function contains(text: string): Condition {
  if (/^[ -~]*$/.test(text)) return ["line LIKE ? ESCAPE '!'", `%${text.replace(/[%_!]/g, '!$&')}%`];
  const pattern = text.replace(/[\p{L}*?[]/gu, (character) => {
    const cases = [character, character.toLowerCase(), character.toUpperCase()];
    return `[${cases.filter((form) => form.length === character.length).join('')}]`;
  });
  return ['line GLOB ?', `*${pattern}*`];
}

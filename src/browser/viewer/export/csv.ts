// Records as a table for a spreadsheet. Anyone can post a record, so no logged text may become a formula.
import { ExactNumber, parseExact, stringifyExact } from '../../../shared/formats/exact-json.js';
import type { Fields, LogRecord } from '../../../shared/record/record.js';
import { isFields } from '../parts/fields.js';

const FIRST_COLUMNS = ['time', 'severity', 'message', 'code', 'appName', 'appVersion', 'userId'];
const MOST_COLUMNS = 200;
/** Holds, as JSON, the fields that are too rare to get a column. */
const REST = '(other fields)';

/** Where the list separator is a semicolon, a spreadsheet ignores our quotes and starts a cell at each of these. */
const BEFORE_FORMULA = /(^|[;\t\r\n])(?=(?:[^\S\t\r\n]|["\0])*[-+=@－＋＝＠])/g;
/** A spreadsheet would drop the zeros of 007 and 21.10, round a long id, and read the id 12e345 as a power. */
const ALTERED_AS_NUMBER = /^(0\d+|\d{12,}|\d+\.\d*0|[\d.]+e[-+]?\d+)$/i;

function toCell(value: unknown): string {
  if (value === undefined) return '';
  if (typeof value === 'number' && Math.abs(value) < 1e11) return `${value}`;
  const text = typeof value === 'string' || value instanceof ExactNumber ? `${value}` : stringifyExact(value);
  const guarded = ALTERED_AS_NUMBER.test(text) ? `'${text}` : text.replace(BEFORE_FORMULA, "$1'");
  return `"${guarded.replaceAll('"', '""')}"`;
}

/** The data, the context and the error are spread over columns. Whatever lies deeper is JSON. */
function toRow(line: string): Map<string, unknown> {
  const record = parseExact(line) as LogRecord;
  const row = new Map<string, unknown>();
  for (const [key, value] of Object.entries(record as Fields)) {
    const name = key === record.code ? 'data' : key === 'exception' ? 'error' : key;
    if (!isFields(value)) row.set(name, value);
    else for (const [inner, innerValue] of Object.entries(value)) row.set(`${name}.${inner}`, innerValue);
  }
  row.delete('emLog');
  return row;
}

/** In order of name, so that the fields of the data stand together. */
function commonestFields(rows: Map<string, unknown>[]): string[] {
  const counts = new Map<string, number>();
  for (const row of rows) for (const name of row.keys()) counts.set(name, (counts.get(name) ?? 0) + 1);
  for (const name of FIRST_COLUMNS) counts.delete(name);
  return [...counts.keys()]
    .sort((a, b) => counts.get(b)! - counts.get(a)!)
    .slice(0, MOST_COLUMNS - FIRST_COLUMNS.length)
    .sort();
}

export function toCsv(lines: string[]): string {
  const rows = lines.map(toRow);
  const columns = new Set([...FIRST_COLUMNS, ...commonestFields(rows)]);
  for (const row of rows) {
    const rest = [...row].filter(([name]) => !columns.has(name));
    if (rest.length) row.set(REST, Object.fromEntries(rest));
  }
  const header = rows.some((row) => row.has(REST)) ? [...columns, REST] : [...columns];
  const table = [header, ...rows.map((row) => header.map((name) => row.get(name)))];
  // Without a byte order mark, Excel does not read the file as UTF-8.
  return `\ufeff${table.map((cells) => `${cells.map(toCell).join()}\r\n`).join('')}`;
}

// The part for all the fields of one name. It holds each path and its distinct values as JSON, and then the rows of
// each value. Columns copy the values, so the largest are left out of a block.
import type { Tally } from '../../../search/facets.js';
import type { FieldTest } from '../../../search/match.js';
import type { Part } from './block.js';
import { ByteReader, ByteWriter } from './bytes.js';
import { RowSet, rowSetOf } from './rows.js';

/** The rows that have each value at one path. */
export interface PathValues {
  path: string;
  values: Map<string, number[]>;
}

/** `isDisjoint` is whether no record has two of the paths, as when each belongs to the data of one code. */
type Heading = [isDisjoint: boolean, paths: [path: string, values: string[]][]];

export const columnPart = (name: string): string => `column ${JSON.stringify(name)}`;

export function encodeColumn(name: string, paths: PathValues[]): Part {
  const heading: Heading = [areDisjoint(paths), paths.map(({ path, values }) => [path, [...values.keys()]])];
  const writer = new ByteWriter();
  writer.text(JSON.stringify(heading));
  for (const { values } of paths) for (const rows of values.values()) writer.rows(rows);
  return [columnPart(name), writer.finish()];
}

function areDisjoint(paths: PathValues[]): boolean {
  if (paths.length === 1) return true;
  const sets = paths.map(({ values }) => rowSetOf([...values.values()]));
  return sets.reduce((all, set) => all.or(set)).size === sets.reduce((sum, { size }) => sum + size, 0);
}

export function rowsThatPass(column: Uint8Array, test: FieldTest): RowSet {
  const reader = new ByteReader(column);
  const [, paths] = JSON.parse(reader.text()) as Heading;
  const rows = new RowSet();
  for (const [path, values] of paths) {
    const isWanted = test.path(path);
    for (const value of values) {
      if (isWanted && test.value(value)) reader.rows(rows);
      else reader.skipRows();
    }
  }
  return rows;
}

/** Counts the values of these rows. A record that has one value at two paths counts once. */
export function tallyColumn(column: Uint8Array, rows: RowSet, tally: Tally): void {
  const reader = new ByteReader(column);
  const [isDisjoint, paths] = JSON.parse(reader.text()) as Heading;
  const mayRepeat = !isDisjoint && paths.filter(([path]) => tally.isWanted(path)).length > 1;
  const merged = new Map<string, RowSet>();
  for (const [path, values] of paths) {
    const isWanted = tally.isWanted(path);
    for (const value of values) {
      if (!isWanted) reader.skipRows();
      else if (mayRepeat) merged.set(value, reader.rows(merged.get(value)));
      else tally.addValue(value, reader.countRowsIn(rows));
    }
  }
  for (const [value, having] of merged) tally.addValue(value, having.and(rows).size);
}

// Every insert makes a part that ClickHouse must merge, so batches are gathered into few and large ones.
import { freshRows } from '../fresh-rows.js';
import { createGroupCommit } from '../group-commit.js';
import type { Row } from '../records.js';
import type { Store } from '../store.js';
import type { Connection } from './connection.js';
import { firstCopies } from './copies.js';
import { RECORD_COLUMNS, RECORDS } from './schema.js';
import type { Cell } from './sql.js';

const INSERT_INTERVAL_MS = 500;
/** A batch with this much text comes from an import, which waits for it before sending more. */
const BULK_LENGTH = 500_000;

const COLUMNS = Object.keys(RECORD_COLUMNS) as (keyof typeof RECORD_COLUMNS)[];

function cellsOf(row: Row, storedAt: number): Cell[] {
  return COLUMNS.map((column) => {
    if (column === 'storedAt') return storedAt;
    if (column === 'skewMs') return row.skewMs;
    return row[column] ?? (column === 'repeats' ? 0 : '');
  });
}

interface Writer extends Pick<Store, 'append'> {
  /** Resolves once every batch has its answer. */
  drain(): Promise<void>;
}

/** `clock` gives a new `storedAt` at each call. */
export function createWriter(connection: Pick<Connection, 'query' | 'insert'>, clock: () => number): Writer {
  async function insert(batches: Row[][]): Promise<number[]> {
    const { rows, duplicates } = freshRows(batches, await firstCopies(connection, batches.flat()));
    const cells = rows.map((row) => cellsOf(row, clock()));
    if (rows.length) await connection.insert(RECORDS, COLUMNS, cells);
    return duplicates;
  }

  const inserts = createGroupCommit(insert, INSERT_INTERVAL_MS);
  return {
    async append(rows) {
      const duplicates = inserts.add(rows);
      if (rows.reduce((length, { line }) => length + line.length, 0) >= BULK_LENGTH) inserts.hurry();
      return { duplicates: await duplicates };
    },
    drain: inserts.drain,
  };
}

// Every insert makes a part that ClickHouse must merge, so batches are gathered into few and large ones.
import { freshRows } from '../fresh-rows.js';
import type { Row, Store } from '../store.js';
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

interface Gathering {
  batches: Row[][];
  hurry(): void;
  /** For each batch. */
  duplicates: Promise<number[]>;
}

interface Writer extends Pick<Store, 'append'> {
  /** Resolves once every batch has its answer. */
  drain(): Promise<unknown>;
}

/** `clock` gives a new `storedAt` at each call. */
export function createWriter(connection: Pick<Connection, 'query' | 'insert'>, clock: () => number): Writer {
  let gathering: Gathering | undefined;
  let idle: Promise<unknown> = Promise.resolve();
  let startedAt = -Infinity;

  async function write(batches: Row[][]): Promise<number[]> {
    gathering = undefined;
    startedAt = performance.now();
    const { rows, duplicates } = freshRows(batches, await firstCopies(connection, batches.flat()));
    const cells = rows.map((row) => cellsOf(row, clock()));
    if (rows.length) await connection.insert(RECORDS, COLUMNS, cells);
    return duplicates;
  }

  function gather(): Gathering {
    const batches: Row[][] = [];
    let hurry!: () => void;
    const due = new Promise<void>((resolve) => (hurry = resolve));
    const timer = setTimeout(hurry, Math.max(0, startedAt + INSERT_INTERVAL_MS - performance.now()));
    const duplicates = Promise.all([idle, due]).then(() => {
      clearTimeout(timer);
      return write(batches);
    });
    idle = duplicates.catch(() => {});
    return { batches, hurry, duplicates };
  }

  return {
    async append(rows) {
      const joined = (gathering ??= gather());
      const index = joined.batches.push(rows) - 1;
      if (rows.reduce((length, { line }) => length + line.length, 0) >= BULK_LENGTH) joined.hurry();
      return { duplicates: (await joined.duplicates)[index]! };
    },
    drain() {
      gathering?.hurry();
      return idle;
    },
  };
}

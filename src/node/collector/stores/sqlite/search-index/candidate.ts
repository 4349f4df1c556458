// Which rows of a block match, as far as the index can tell.
import type { Connection } from '../connection.js';
import type { Block } from './block.js';
import { ALL_ROWS, NO_ROWS, RowSet } from './rows.js';

/** A row that is possible but not sure is decided by reading its record. Every sure row is also possible. */
export interface Verdict {
  sure: RowSet;
  possible: RowSet;
}

export const exactly = (rows: RowSet): Verdict => ({ sure: rows, possible: rows });
export const atMost = (rows: RowSet): Verdict => ({ sure: NO_ROWS, possible: rows });
export const UNDECIDED = atMost(ALL_ROWS);

/** Reading this many records costs less than reading and decoding a part. */
const FEW_ROWS = 3;

/** A block that may hold matches. */
export class Candidate implements Verdict {
  sure: RowSet;
  possible: RowSet;
  /** How many rows are possible. */
  count: number;
  private isBuilt: boolean;
  private readonly parts = new Map<string, Uint8Array | undefined>();

  constructor(readonly block: Block) {
    this.count = block.last - block.first + 1;
    this.possible = RowSet.upTo(this.count);
    this.sure = this.possible;
    this.isBuilt = Boolean(block.isBuilt);
  }

  /** Once this is false it stays so, and the records that are possible must be read. */
  get usesParts(): boolean {
    return this.isBuilt && this.count > FEW_ROWS;
  }

  /** Once it has been loaded. A part that would be empty is missing. */
  part(name: string): Uint8Array | undefined {
    return this.parts.get(name);
  }

  restrict({ sure, possible }: Verdict): void {
    if (sure === ALL_ROWS) return;
    this.sure = this.sure.and(sure);
    this.possible = this.possible.and(possible);
    this.count = this.possible.size;
  }

  seqsOf(rows: RowSet): number[] {
    return rows.toArray().map((row) => this.block.first + row);
  }

  /** Reads these parts of each candidate, in one query. A deletion may have undone a block since it was listed. */
  static async load(query: Connection['query'], candidates: Candidate[], names: string[]): Promise<void> {
    const lacking = candidates.filter(
      ({ usesParts, parts }) => usesParts && names.some((name) => !parts.has(name)),
    );
    if (!lacking.length) return;
    const found = await query<{ first: number; name: string | null; data: Uint8Array }>(
      `SELECT first, name, data FROM searchBlocks
       LEFT JOIN searchParts ON block = first AND name IN (SELECT value FROM json_each(?))
       WHERE first IN (SELECT value FROM json_each(?)) AND isBuilt`,
      [JSON.stringify(names), JSON.stringify(lacking.map(({ block }) => block.first))],
    );
    for (const candidate of lacking) {
      const own = found.filter(({ first }) => first === candidate.block.first);
      candidate.isBuilt = own.length > 0;
      for (const name of names) candidate.parts.set(name, own.find((part) => part.name === name)?.data);
    }
  }
}

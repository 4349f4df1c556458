// Which rows of some blocks match, as far as the index can tell.
import type { Connection } from '../connection.js';
import { ROWS_PER_BLOCK, type Block } from './block.js';

/** In this order, "and" is the lesser of two verdicts, and "not" is `YES` minus the verdict. */
export const NO = 0;
export const MAYBE = 1;
export const YES = 2;

/** A verdict for each row of a block. Undefined stands for `NO` in all. */
export type Verdicts = Uint8Array | undefined;

export const allRows = (verdict: number): Uint8Array => new Uint8Array(ROWS_PER_BLOCK).fill(verdict);

export const ALL_YES = allRows(YES);
export const ALL_MAYBE = allRows(MAYBE);

/** A block that may hold matches. */
export class Candidate {
  /** How many rows may match. */
  count: number;
  /** False if there are no parts to go by, and the lines of its records must be read. */
  isBuilt = true;
  /** One for each row of the block. */
  readonly verdicts: Uint8Array;
  private readonly parts = new Map<string, Uint8Array | undefined>();

  constructor(readonly block: Block) {
    this.count = block.last - block.first + 1;
    this.verdicts = new Uint8Array(this.count).fill(YES);
    if (!block.isBuilt) this.markUnbuilt();
  }

  private markUnbuilt(): void {
    this.isBuilt = false;
    this.restrict(ALL_MAYBE);
  }

  /** Once it has been loaded. A part is missing if it would be empty. */
  part(name: string): Uint8Array | undefined {
    return this.parts.get(name);
  }

  restrict(others: Verdicts): void {
    if (others === ALL_YES) return;
    if (!others) {
      this.verdicts.fill(NO);
      this.count = 0;
      return;
    }
    const { verdicts } = this;
    let count = 0;
    for (let row = 0; row < verdicts.length; row++) {
      if (others[row]! < verdicts[row]!) verdicts[row] = others[row]!;
      if (verdicts[row] !== NO) count++;
    }
    this.count = count;
  }

  /** The `seq` of each row that has at least the one verdict and at most the other. */
  seqs(least: number, most: number): number[] {
    const { verdicts, block } = this;
    const seqs: number[] = [];
    for (let row = 0; row < verdicts.length; row++)
      if (verdicts[row]! >= least && verdicts[row]! <= most) seqs.push(block.first + row);
    return seqs;
  }

  /** Reads these parts of each candidate, in one query. A deletion may have undone a block since it was listed. */
  static async load(query: Connection['query'], candidates: Candidate[], names: string[]): Promise<void> {
    const lacking = candidates.filter(
      ({ isBuilt, parts }) => isBuilt && names.some((name) => !parts.has(name)),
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
      if (!own.length) candidate.markUnbuilt();
      for (const name of names) candidate.parts.set(name, own.find((part) => part.name === name)?.data);
    }
  }
}

// Goes through the blocks that a filter may match, in queries that are all short.
import { countLeading } from '../../../search/binary-search.js';
import { lineMatcher } from '../../../search/match.js';
import { isFullRead, LONGEST_READ } from '../../../search/read-size.js';
import type { Search } from '../../records.js';
import { among, where } from '../conditions.js';
import type { Connection } from '../connection.js';
import type { Block, IndexedRecord } from './block.js';
import { Candidate, exactly, UNDECIDED } from './candidate.js';
import { ROWS_PER_BLOCK, RowSet } from './rows.js';
import { COLUMN_FILTERS, sievesOf, type Load } from './sieves.js';

/** The filters that the search index is asked about. Any other, but the range, has an SQL index. */
const SIEVED = [...COLUMN_FILTERS, 'severity', 'logger', 'text', 'q'];
/** Each wave of blocks costs a few trips to a reader, and holds their parts in memory. */
const LARGEST_WAVE = 128;
const LINES_PER_READ = 512;

const givenIn = (filter: Search): [string, unknown][] =>
  Object.entries(filter).filter(([name, value]) => value !== undefined && name !== 'signal');

export const needsSieving = (filter: Search): boolean =>
  givenIn(filter).some(([name]) => SIEVED.includes(name));

export class Selection {
  private readonly isMatch: (line: string) => boolean;

  constructor(
    private readonly query: Connection['query'],
    private readonly filter: Search,
  ) {
    this.isMatch = lineMatcher(filter.q);
  }

  readonly load: Load = (candidates, ...parts) => Candidate.load(this.query, candidates, parts);

  /**
   * The blocks that may hold a match, `firstWave` of them and then more at a time. Those that start the order come
   * first, and it ends at one that is no longer wanted.
   */
  async *waves(
    order: 'asc' | 'desc',
    firstWave: number,
    isWanted: (block: Block) => boolean = () => true,
  ): AsyncGenerator<Candidate[]> {
    const sieves = sievesOf(this.filter);
    const blocks = await this.blocks();
    const listed = await this.listedBySql();
    blocks.sort((a, b) =>
      order === 'asc'
        ? a.earliest - b.earliest || a.first - b.first
        : b.latest - a.latest || b.first - a.first,
    );
    const left = listed ? blocks.filter((block) => within(listed, block).length) : blocks;

    for (
      let size = Math.min(firstWave, LARGEST_WAVE);
      left[0] && isWanted(left[0]);
      size = Math.min(8 * size, LARGEST_WAVE)
    ) {
      const wave = left.splice(0, size).map((block) => new Candidate(block));
      if (listed)
        for (const candidate of wave) candidate.restrict(exactly(rowsAmong(listed, candidate.block)));
      for (const { prepare, judge } of sieves) {
        await prepare(wave, this.load);
        for (const candidate of wave)
          if (candidate.count) candidate.restrict(candidate.usesParts ? judge(candidate) : UNDECIDED);
      }
      yield wave.filter(({ count }) => count);
    }
  }

  /** Reads these records, and gives the columns of those that do match. */
  async *read<Name extends keyof IndexedRecord>(
    seqs: number[],
    ...columns: Name[]
  ): AsyncGenerator<Pick<IndexedRecord, Name>[]> {
    const selected = new Set<string>(['seq', ...columns, ...(this.filter.q ? ['line'] : [])]);
    const limit = selected.has('line') ? LINES_PER_READ : ROWS_PER_BLOCK;
    const sorted = seqs.toSorted((a, b) => a - b);
    for (let start = 0; start < sorted.length;) {
      const some = sorted.slice(start, start + ROWS_PER_BLOCK);
      const [sql, values] = where(this.filter, among('seq', some));
      const found = await this.query<IndexedRecord>(
        `SELECT ${[...selected]} FROM records NOT INDEXED WHERE ${sql} ORDER BY seq LIMIT ${limit}`,
        values,
        LONGEST_READ,
      );
      yield found.filter(({ line }) => this.isMatch(line));
      start += isFullRead(found, limit) ? some.indexOf(found.at(-1)!.seq) + 1 : some.length;
    }
  }

  /** Those within the range of time. One query reads them and where they end, so that no record falls between. */
  private async blocks(): Promise<Block[]> {
    const { from = -Infinity, to = Infinity } = this.filter;
    const [found] = await this.query<{ stored: string; next: number | null; newest: number }>(
      `SELECT (SELECT json_group_array(json_object(
                 'first', first, 'last', last, 'earliest', earliest, 'latest', latest, 'isBuilt', isBuilt))
               FROM searchBlocks WHERE latest >= ? AND earliest < ?) AS stored,
              (SELECT min(seq) FROM records
               WHERE seq > (SELECT reached FROM backfills WHERE name = 'search')) AS next,
              (SELECT max(seq) FROM records) AS newest`,
      [from, to],
    );
    const { stored, next, newest } = found!;
    const blocks = JSON.parse(stored) as Block[];
    // The records that the index has not reached are taken as blocks of any time.
    for (let first = next ?? Infinity; first <= newest; first += ROWS_PER_BLOCK) {
      const last = Math.min(newest, first + ROWS_PER_BLOCK - 1);
      blocks.push({ first, last, earliest: -Infinity, latest: Infinity, isBuilt: 0 });
    }
    return blocks;
  }

  /** The records that meet the filters which have an SQL index, if there are any such filters. */
  private async listedBySql(): Promise<Float64Array | undefined> {
    const given = givenIn(this.filter).filter(([name]) => !SIEVED.includes(name));
    if (given.every(([name]) => name === 'from' || name === 'to')) return undefined;
    const [sql, values] = where(Object.fromEntries(given));
    const [found] = await this.query<{ seqs: string }>(
      `SELECT json_group_array(seq) AS seqs FROM records WHERE ${sql}`,
      values,
    );
    return Float64Array.from(JSON.parse(found!.seqs) as number[]).sort();
  }
}

/** The part of a sorted list that falls in the block. */
function within(seqs: Float64Array, { first, last }: Block): Float64Array {
  const countBelow = (bound: number): number => countLeading(seqs, (seq) => seq < bound);
  return seqs.subarray(countBelow(first), countBelow(last + 1));
}

function rowsAmong(seqs: Float64Array, block: Block): RowSet {
  const rows = new RowSet();
  for (const seq of within(seqs, block)) rows.add(seq - block.first);
  return rows;
}

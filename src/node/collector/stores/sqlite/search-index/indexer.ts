// Keeps the search index in step with the records, whether they are new, deleted or of an older version.
// Searches read the lines of whatever is not indexed yet, so the index may lag without a record being missed.
import type { Backfill, Backfills, Position } from '../backfills.js';
import type { Connection, Write } from '../connection.js';
import type { Block, IndexedRecord } from './block.js';
import { buildParts } from './build.js';
import { ROWS_PER_BLOCK } from './rows.js';

type Step = Awaited<ReturnType<Backfill['step']>>;
type Range = Pick<Block, 'first' | 'last'>;

export interface Indexer extends Backfill {
  /** Resolves once the index is near enough for this many more records to be stored. */
  admit(count: number): Promise<void>;
  /** To call once records have been stored or deleted. */
  wake(): void;
}

/** Bounds the memory that building a block takes. */
const BYTES_PER_BLOCK = 4 * 1024 ** 2;
/** Adding to the last block builds all of it again, so that waits for this many records and for a pause. */
const LEAST_TO_ADD = 256;
const PAUSE_MS = 1000;
/** Past this, batches wait for the index, or a long burst would leave every search reading lines. */
const MOST_BACKLOG = 4 * ROWS_PER_BLOCK;

/** A record that was deleted during the build must leave no trace, so its block is then stored without parts. */
const PUT_BLOCK = `INSERT OR REPLACE INTO searchBlocks
  VALUES (?, ?, ?, ?, (SELECT count(*) FROM records WHERE seq BETWEEN ? AND ?) = ?)`;
const PUT_PART = 'INSERT INTO searchParts SELECT first, ?, ? FROM searchBlocks WHERE first = ? AND isBuilt';

export function createIndexer(query: Connection['query'], backfills: () => Backfills): Indexer {
  /** About how many more records this process has stored than it has indexed. */
  let backlog = 0;
  let addedAt = -Infinity;

  async function build({ first, last }: Range): Promise<Write[]> {
    const clear = { sql: 'DELETE FROM searchParts WHERE block = ?', valueLists: [[first]] };
    const records = await query<IndexedRecord>(
      'SELECT seq, time, severity, line FROM records WHERE seq BETWEEN ? AND ? ORDER BY seq',
      [first, last],
    );
    if (!records.length)
      return [clear, { sql: 'DELETE FROM searchBlocks WHERE first = ?', valueLists: [[first]] }];
    const parts = await buildParts({ first, last }, records);
    backlog = Math.max(0, backlog - records.length);
    const times = records.map(({ time }) => time);
    const block = [first, last, Math.min(...times), Math.max(...times)];
    return [
      clear,
      { sql: PUT_BLOCK, valueLists: [[...block, first, last, records.length]] },
      { sql: PUT_PART, valueLists: parts.map((part) => [...part, first]) },
    ];
  }

  /** As many records as a block that starts here has room for. */
  async function blockFrom(first: number): Promise<Range> {
    const [found] = await query<{ last: number | null }>(
      `SELECT max(seq) AS last FROM (
         SELECT seq, sum(octet_length(line)) OVER (ORDER BY seq) - octet_length(line) AS bytesBefore
         FROM records WHERE seq BETWEEN ? AND ?
       ) WHERE bytesBefore < ${BYTES_PER_BLOCK}`,
      [first, first + ROWS_PER_BLOCK - 1],
    );
    return { first, last: found!.last ?? first };
  }

  /** Fills up the last block, or starts the next. */
  async function addRecords({ reached, through }: Position): Promise<Step> {
    const [found] = await query<{ next: number | null; newest: number; lastBlock: number | null }>(
      `SELECT (SELECT min(seq) FROM records WHERE seq > ?) AS next,
              (SELECT max(seq) FROM records) AS newest,
              (SELECT max(first) FROM searchBlocks) AS lastBlock`,
      [reached],
    );
    const { next, newest, lastBlock } = found!;
    const isUpgrading = reached < through;
    if (next === null) return isUpgrading ? { reached: through, writes: [] } : undefined;
    if (!isUpgrading && newest - reached < LEAST_TO_ADD) return undefined;

    const mayHaveRoom = lastBlock !== null && next < lastBlock + ROWS_PER_BLOCK;
    const extended = mayHaveRoom ? await blockFrom(lastBlock) : undefined;
    const range = extended && extended.last >= next ? extended : await blockFrom(next);
    if (!isUpgrading && range.last >= newest && performance.now() - addedAt < PAUSE_MS) {
      backfills().schedule(PAUSE_MS);
      return undefined;
    }
    const writes = await build(range);
    addedAt = performance.now();
    return { reached: range.last, writes };
  }

  /** The latest first, since those are searched the most, and retention may yet delete the rest of the earliest. */
  async function rebuild({ reached }: Position): Promise<Step> {
    const [block] = await query<Range>(
      'SELECT first, last FROM searchBlocks WHERE NOT isBuilt ORDER BY first DESC LIMIT 1',
    );
    return block && { reached, writes: await build(block) };
  }

  return {
    name: 'search',
    async step(position) {
      const step = (await rebuild(position)) ?? (await addRecords(position));
      if (!step) backlog = 0;
      return step;
    },
    async admit(count) {
      try {
        while (backlog > MOST_BACKLOG && (await backfills().round()));
      } catch {
        // The failure is reported where the step is tried again, and must not cost a batch.
        backlog = 0;
      }
      backlog += count;
    },
    wake: () => backfills().schedule(backlog > ROWS_PER_BLOCK ? 0 : PAUSE_MS),
  };
}

// One page of matches in order of time. Blocks are in order of receipt, so their times overlap.
import { isFullRead, takeRead } from '../../../search/read-size.js';
import { scanningSearch } from '../../../search/scanning.js';
import type { Page, Search, StoredRecord } from '../../records.js';
import { startingAt } from '../conditions.js';
import type { Connection } from '../connection.js';
import { readPage } from '../read-page.js';
import { TIMES_PART, timesIn, type Block } from './block.js';
import { ROWS_PER_BLOCK } from './rows.js';
import { Selection } from './selection.js';

/** Most pages are filled from the first block. */
const FIRST_WAVE = 2;

export async function findPage(
  query: Connection['query'],
  filter: Search,
  page: Page,
): Promise<StoredRecord[]> {
  const { order, limit, after } = page;
  /** Multiplied by this, times rise through the page in either order. */
  const sign = order === 'asc' ? 1 : -1;
  const selection = new Selection(query, after ? startingAt(filter, after.time, order) : filter);
  /** The page so far. */
  let best: StoredRecord[] = [];
  /** Its last record, once it is full. */
  let last: StoredRecord | undefined;
  /** Records that may belong in it, and have not been read. Where a time is not known, it is the best that it can be. */
  let pending: { seq: number; time: number }[] = [];

  const mayEnter = (time: number): boolean => !last || sign * time <= sign * last.time;

  async function read(seqs: number[]): Promise<void> {
    const notBeyond = last ? startingAt(filter, last.time, order === 'asc' ? 'desc' : 'asc') : filter;
    const search = scanningSearch((...given) => readPage(query, ...given, seqs));
    const merged = [...best, ...(await search(notBeyond, page))];
    merged.sort((a, b) => sign * (a.time - b.time || (a.id < b.id ? -1 : 1)));
    best = await takeRead(merged, limit);
    last = isFullRead(best, limit) ? best.at(-1) : undefined;
  }

  /** The most promising first, so that the rest need not be read. */
  async function readPending(): Promise<void> {
    pending.sort((a, b) => sign * (a.time - b.time || a.seq - b.seq));
    for (
      let size = Math.min(limit, ROWS_PER_BLOCK);
      pending.length;
      size = Math.min(4 * size, ROWS_PER_BLOCK)
    ) {
      await read(pending.slice(0, size).map(({ seq }) => seq));
      pending = pending.slice(size).filter(({ time }) => mayEnter(time));
    }
  }

  const bestTimeIn = (block: Block): number => (order === 'asc' ? block.earliest : block.latest);

  for await (const wave of selection.waves(order, FIRST_WAVE, (block) => mayEnter(bestTimeIn(block)))) {
    await selection.load(wave, TIMES_PART);
    for (const candidate of wave) {
      const { block, possible } = candidate;
      if (!mayEnter(bestTimeIn(block))) break;
      const timeOf = candidate.usesParts ? timesIn(candidate.part(TIMES_PART)!) : () => bestTimeIn(block);
      for (const row of possible.toArray())
        if (mayEnter(timeOf(row))) pending.push({ seq: block.first + row, time: timeOf(row) });
      if (pending.length >= limit) await readPending();
    }
  }
  await readPending();
  return best;
}

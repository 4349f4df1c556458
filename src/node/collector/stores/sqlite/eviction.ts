// Chooses what goes when the store is too large: the least severe records of the app that holds the most, earliest
// first. So one app's flood does not cost another its errors.
import { RANK, type Severity } from '../../../../shared/record/record.js';
import type { Connection } from './connection.js';

/** Records are weighed in blocks of `seq`, and a block is weighed again only once it has changed. */
const BLOCK_ROWS = 4096;
const MOST_BLOCKS_PER_STEP = 16;
/** Senders choose their app's name, so these bound the memory of the weights. */
const MOST_SHARES_PER_BLOCK = 64;
const APP = 'substr(appName, 1, 100)';

/** What one app's records of one severity take in one block. */
interface Share {
  block: number;
  appName: string;
  severity: Severity;
  bytes: number;
}

export interface SizedRow {
  seq: number;
  bytes: number;
}

/** With its columns and indexes, a row takes about twice its line. */
export const SIZED_ROWS = 'SELECT seq, 2 * octet_length(line) AS bytes FROM records';

export interface Eviction {
  /** The next rows to delete, towards freeing this many bytes. None, if the store is empty. */
  choose(bytes: number): Promise<{ appName: string; severity: Severity; rows: SizedRow[] } | undefined>;
  /** To be told of every deletion. */
  noteDeleted(rows: SizedRow[]): void;
}

const blockOf = (seq: number): number => Math.floor(seq / BLOCK_ROWS);
const rangeOf = (block: number): number[] => [block * BLOCK_ROWS, (block + 1) * BLOCK_ROWS];

export function createEviction(query: Connection['query'], mostRows: number): Eviction {
  const weighed = new Map<number, Share[]>();

  /** Every share, earliest first. */
  async function weigh(): Promise<Share[]> {
    const [{ first, last }] = (await query(
      'SELECT (SELECT min(seq) FROM records) AS first, (SELECT max(seq) FROM records) AS last',
    )) as [{ first: number | null; last: number }];
    if (first === null) return [];
    for (const block of weighed.keys()) if (block < blockOf(first)) weighed.delete(block);

    const blocks: Share[][] = [];
    for (let block = blockOf(first); block <= blockOf(last); block++) {
      const shares = weighed.get(block) ?? (await weighBlock(block));
      // The last block is still being added to.
      if (block < blockOf(last)) weighed.set(block, shares);
      blocks.push(shares);
    }
    return blocks.flat();
  }

  const weighBlock = (block: number): Promise<Share[]> =>
    query(
      `SELECT ${block} AS block, ${APP} AS appName, severity, 2 * total(octet_length(line)) AS bytes
       FROM records NOT INDEXED WHERE seq >= ? AND seq < ?
       GROUP BY 2, 3 ORDER BY bytes DESC LIMIT ${MOST_SHARES_PER_BLOCK}`,
      rangeOf(block),
    );

  async function rowsOf(shares: Share[], wantedBytes: number): Promise<SizedRow[]> {
    const rows: SizedRow[] = [];
    let bytes = 0;
    for (const { block, appName, severity } of shares.slice(0, MOST_BLOCKS_PER_STEP)) {
      // Another process may have deleted from the block.
      weighed.delete(block);
      const found = await query<SizedRow>(
        `${SIZED_ROWS} NOT INDEXED WHERE seq >= ? AND seq < ? AND ${APP} = ? AND severity = ?
         ORDER BY seq LIMIT ${mostRows}`,
        [...rangeOf(block), appName, severity],
      );
      for (const row of found) {
        rows.push(row);
        bytes += row.bytes;
        if (bytes >= wantedBytes || rows.length === mostRows) return rows;
      }
    }
    return rows;
  }

  return {
    async choose(bytes) {
      const victim = victimAmong(await weigh());
      if (!victim) return undefined;
      const { appName, severity } = victim.shares[0]!;
      return { appName, severity, rows: await rowsOf(victim.shares, Math.min(bytes, victim.fairBytes)) };
    },
    noteDeleted(rows) {
      for (const { seq } of rows) weighed.delete(blockOf(seq));
    },
  };
}

/** The heaviest app's least severe shares. After `fairBytes`, another app may be the heaviest. */
function victimAmong(shares: Share[]): { shares: Share[]; fairBytes: number } | undefined {
  const totals = new Map<string, number>();
  for (const { appName, bytes } of shares) totals.set(appName, (totals.get(appName) ?? 0) + bytes);
  const [heaviest, second] = [...totals].sort(([, a], [, b]) => b - a);
  if (!heaviest) return undefined;
  const [app, bytes] = heaviest;
  const own = shares.filter(({ appName }) => appName === app);
  const lowest = own.reduce((rank, { severity }) => Math.min(rank, RANK[severity]), Infinity);
  return {
    shares: own.filter(({ severity }) => RANK[severity] === lowest),
    // Two apps of one weight take turns at a twentieth each, and not at a record each.
    fairBytes: Math.max(bytes - (second?.[1] ?? 0), bytes / 20),
  };
}

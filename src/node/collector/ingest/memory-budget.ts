// Bounds the memory of all the bodies that are arriving, or waiting for a store. Memory is the process's,
// so its collectors share one budget.
import { Refusal } from '../routes/refusal.js';

const MOST_BYTES = 64 * 1024 ** 2;

/** One body's part of the budget. */
export interface Share {
  /** Counts more bytes. If that is too many, this upload or another is dropped. */
  grow(bytes: number): void;
  release(): void;
}

interface Holder {
  bytes: number;
  since: number;
  /** Left out for a body that has arrived, and so cannot be dropped. */
  drop?(refusal: Refusal): void;
}

const holders = new Set<Holder>();
let totalBytes = 0;

/** A body that is alone may be as large as its own limit allows. */
const isOverspent = (): boolean => totalBytes > MOST_BYTES && holders.size > 1;

const busy = (reason: string): Refusal => new Refusal(503, reason, { 'retry-after': '1' });

function release(holder: Holder): void {
  if (holders.delete(holder)) totalBytes -= holder.bytes;
}

/** Drops the uploads that have held the most for the longest, so that stalled ones cannot shut out the rest. */
function dropUploadsUntilWithin(): void {
  while (isOverspent()) {
    const now = performance.now();
    const cost = ({ bytes, since }: Holder): number => bytes * (now - since);
    const uploads = [...holders].filter(({ drop, bytes }) => drop && bytes);
    if (!uploads.length) return;
    const costliest = uploads.reduce((most, upload) => (cost(upload) > cost(most) ? upload : most));
    release(costliest);
    costliest.drop?.(busy('too much is being uploaded at once'));
  }
}

function openShare(drop?: Holder['drop']): Share {
  const holder: Holder = { bytes: 0, since: performance.now(), drop };
  holders.add(holder);
  return {
    grow(bytes) {
      if (!holders.has(holder)) return;
      holder.bytes += bytes;
      totalBytes += bytes;
      dropUploadsUntilWithin();
    },
    release: () => release(holder),
  };
}

/** For a body that is still arriving. `drop` is called if it must give way. */
export const shareForUpload = (drop: (refusal: Refusal) => void): Share => openShare(drop);

/** Counts a whole body for as long as `work` takes, or refuses it if there is no room. */
export async function whileHolding<Result>(body: Buffer, work: () => Promise<Result>): Promise<Result> {
  const share = openShare();
  try {
    share.grow(body.length);
    if (isOverspent()) throw busy('the store is behind');
    return await work();
  } finally {
    share.release();
  }
}
